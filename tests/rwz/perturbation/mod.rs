//! The perturbed geometry: ADM data in, metric and curvature out.

mod adm_data;
mod bounds;
mod files;
mod gauge;
mod gauge_edges;
mod gauge_fade;
mod gauge_growth;
mod gauge_low;
mod reconstruct;
mod slices;
mod teukolsky;
mod vacuum;

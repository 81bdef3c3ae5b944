//! The perturbed geometry: ADM data in, metric and curvature out.

mod adm_data;
mod bounds;
mod files;
mod gauge;
mod reconstruct;
mod slices;
mod teukolsky;
mod vacuum;

//! A requested accuracy is met or declared missed, on any ranks and across restarts.

mod bounds;
mod figures;
mod jobs;

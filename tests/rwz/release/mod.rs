//! What version 0.1.0 computed, stored and offered still holds.

mod bounds;
mod examples;
mod folders;
mod interface;

//! The perturbed geometry at a point, from the master functions and back.

//! A 3D metric on a sphere, split into a background and multipoles.

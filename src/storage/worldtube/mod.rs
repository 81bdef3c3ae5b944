//! Worldtube files of 3D codes.

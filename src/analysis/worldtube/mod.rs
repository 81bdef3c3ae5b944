//! Extraction from a worldtube file.

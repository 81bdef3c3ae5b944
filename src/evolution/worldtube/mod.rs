//! An inner edge driven by a worldtube.

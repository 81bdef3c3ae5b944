//! Two black holes in the close limit.

//! A run in other tools' conventions.

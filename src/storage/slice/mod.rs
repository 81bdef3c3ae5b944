//! Files of ADM amplitudes and tensor components on a slice.

//! Other tools' waveform formats.

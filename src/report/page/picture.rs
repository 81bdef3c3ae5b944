//! A matrix of numbers as a coloured image.

use base64::Engine;

use super::svg::{BOTTOM, LEFT, RIGHT, TOP};
use crate::error::{Context, Result};

/// From the lowest value to the highest, darkening evenly so that it also prints in grey.
const SHADES: [[f64; 3]; 5] =
    [[255., 253., 235.], [170., 220., 185.], [60., 165., 195.], [38., 80., 160.], [10., 20., 70.]];

/// Values at evenly spaced points that span the plot, from its lower left corner. NaN is white.
pub struct Picture {
    pub x_range: [f64; 2],
    pub y_range: [f64; 2],
    pub rows: Vec<Vec<f64>>,
    /// The values that get the first and the last colour.
    pub scale: [f64; 2],
}

impl Picture {
    /// The width and the height at which a picture is shown.
    pub const PIXELS: [usize; 2] = [(RIGHT - LEFT) as usize, (BOTTOM - TOP) as usize];

    pub(super) fn colour(&self, value: f64) -> [u8; 3] {
        if value.is_nan() {
            return [255; 3];
        }
        let fraction = (value - self.scale[0]) / (self.scale[1] - self.scale[0]);
        let position = if fraction > 0.0 { (4.0 * fraction).min(3.999) } else { 0.0 };
        let (low, high) = (SHADES[position as usize], SHADES[position as usize + 1]);
        let channel = |k: usize| (low[k] + position.fract() * (high[k] - low[k])) as u8;
        [0, 1, 2].map(channel)
    }

    /// A PNG file as a `data:` address.
    pub(super) fn address(&self) -> Result<String> {
        let colours = self.rows.iter().rev().flatten().map(|&value| self.colour(value));
        let pixels: Vec<u8> = colours.flatten().collect();
        let mut file = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut file, self.rows[0].len() as u32, self.rows.len() as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written =
            encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
        written.context("encoding a picture")?;
        Ok(format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(file)))
    }
}

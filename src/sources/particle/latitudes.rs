//! The titles by which a table may tell of motion off the equator.

use std::f64::consts::FRAC_PI_2;

/// The stems of angles from the pole, and of angles and heights from the equator. One of up to three
/// letters must be a whole word of the title.
const FROM_POLE: [&str; 7] = ["theta", "th", "θ", "ϑ", "colat", "polar", "zenith"];
const FROM_EQUATOR: [&str; 15] = [
    "latitude", "lat", "declin", "decl", "dec", "elev", "el", "altitude", "alt", "height", "incl",
    "inc", "iota", "tilt", "z",
];
/// With one of these words, z is the axis of an angular momentum.
const SPINS: [&str; 6] = ["l", "j", "s", "spin", "angular", "omega"];
/// With one of these, the column is a rate or a momentum.
const RATES: [&str; 6] = ["dot", "dt", "dtau", "u", "v", "p"];

/// The values that a column with this title may have on the equator, if it may be a polar angle or
/// a height.
pub fn equatorial_values(title: &str) -> Option<&'static [f64]> {
    let title = title.to_lowercase();
    let words = || title.split(|c: char| !c.is_alphabetic());
    let has = |stems: &[&str]| {
        let is_long = |stem: &str| stem.len() > 3 || !stem.is_ascii();
        stems.iter().any(|&stem| words().any(|it| it == stem || is_long(stem) && it.contains(stem)))
    };
    let (is_cosine, is_sine) = (title.contains("cos"), title.contains("sin"));
    if has(&FROM_POLE) || has(&["costh", "sinth"]) {
        let vanishes = is_cosine || has(&RATES) || has(&SPINS) || title.ends_with("dot");
        Some(match (vanishes, is_sine) {
            (true, _) => &[0.0],
            (_, true) => &[1.0],
            _ => &[FRAC_PI_2, 90.0],
        })
    } else if (has(&FROM_EQUATOR) || has(&["zp", "zpos", "posz", "coslat", "sinlat"]))
        && !has(&SPINS)
    {
        Some(if is_cosine { &[1.0] } else { &[0.0] })
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_and_heights_are_told_from_other_columns() {
        for title in ["Latitude", "lat[deg]", "declination", "z_p", "cos(theta)", "u_theta"] {
            assert_eq!(equatorial_values(title), Some(&[0.0][..]), "{title}");
        }
        for title in ["colatitude", "theta_deg", "polar_angle"] {
            assert_eq!(equatorial_values(title), Some(&[FRAC_PI_2, 90.0][..]), "{title}");
        }
        for title in ["L_z", "Jz", "energy", "semilatus", "tau", "delta"] {
            assert_eq!(equatorial_values(title), None, "{title}");
        }
    }
}

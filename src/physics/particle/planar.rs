//! The plane through the hole in which the rows of a table lie.

use nalgebra::Vector3;

use super::orientation::{Orientation, direction};

pub struct PlanarPath {
    pub orientation: Orientation,
    /// Each row's angle within the plane, from the ascending node.
    pub phi: Vec<f64>,
    /// The largest angle by which a row misses the plane.
    pub miss: f64,
}

impl PlanarPath {
    /// The plane through the first row and the one furthest from its line. Rows that all lie within
    /// the angle `rounding` of that line are a radial path.
    pub fn new(theta: &[f64], phi: &[f64], rounding: f64) -> Self {
        let places: Vec<_> = theta.iter().zip(phi).map(|(&t, &p)| direction(t, p)).collect();
        let normals = places.iter().map(|place| places[0].cross(place));
        let widest = normals.max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or_default();
        let is_radial = widest.norm() <= rounding;
        let normal = if is_radial {
            places[0].cross(&if places[0].z.abs() < 0.5 { Vector3::z() } else { Vector3::x() })
        } else {
            let swept: f64 = places.windows(2).map(|it| it[0].cross(&it[1]).dot(&widest)).sum();
            widest * swept.signum()
        };
        let orientation = Orientation::with_normal(normal);
        let flat = || places.iter().map(|&place| orientation.turn_back(place));
        let mut phi: Vec<f64> = flat().map(|place| libm::atan2(place.y, place.x)).collect();
        if is_radial && places.iter().all(|place| place.dot(&places[0]) > 0.0) {
            phi = vec![phi[0]; phi.len()];
        }
        Self { orientation, phi, miss: flat().map(|place| place.z.abs()).fold(0.0, f64::max) }
    }
}

//! Minimisation by the method of Broyden, Fletcher, Goldfarb and Shanno.

use nalgebra::{DMatrix, DVector};

/// The step of the forward differences.
const NUDGE: f64 = 1e-7;

/// A local minimum of a smooth function of a few variables, all of order 1.
pub fn minimise(function: impl Fn(&DVector<f64>) -> f64, mut x: DVector<f64>) -> DVector<f64> {
    let identity = DMatrix::<f64>::identity(x.len(), x.len());
    let gradient_at = |x: &DVector<f64>, value: f64| {
        let slope = |i, _| (function(&(x + identity.column(i) * NUDGE)) - value) / NUDGE;
        DVector::from_fn(x.len(), slope)
    };
    let mut value = function(&x);
    let mut gradient = gradient_at(&x, value);
    let mut inverse_hessian = identity.clone();
    for _ in 0..500 {
        // Halve the step until the function falls enough (Armijo's rule).
        let direction = -(&inverse_hessian * &gradient).cap_magnitude(1.0);
        let accepted = (0..20)
            .map(|halvings| &direction / f64::from(1 << halvings))
            .map(|step| (step.clone(), function(&(&x + step))))
            .find(|(step, there)| *there <= value + 1e-4 * gradient.dot(step));
        // At the minimum, the error of the differences is all that is left of the gradient.
        let Some((step, lower)) = accepted.filter(|(_, there)| value - there > 1e-8) else {
            return x;
        };
        (x, value) = (x + &step, lower);
        let before = std::mem::replace(&mut gradient, gradient_at(&x, value));
        let change = &gradient - before;
        let curvature = change.dot(&step);
        if curvature > 0.0 {
            let projector = &identity - &step * change.transpose() / curvature;
            inverse_hessian = &projector * inverse_hessian * projector.transpose()
                + &step * step.transpose() / curvature;
        }
    }
    panic!("no minimum was found; the search ended at {:?}", x.as_slice());
}

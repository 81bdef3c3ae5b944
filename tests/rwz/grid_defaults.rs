//! The grid that an input gets where it leaves keys unset.

use rwz::Simulation;

#[test]
fn defaults_scale_with_the_mass_and_follow_the_given_keys() {
    let cases = [
        ("mass: 2", [3.0, 73.0, 123.0], 1200),
        ("mass: 0", [1.5, 36.5, 61.5], 1200),
        ("grid: {outer: 201.5}", [1.5, 176.5, 201.5], 4000),
        ("grid: {outer: 25.5}", [1.5, 15.5, 25.5], 480),
        ("grid: {inner: 100}", [100.0, 125.0, 150.0], 1000),
        ("grid: {layer_start: 76.5}", [1.5, 76.5, 101.5], 2000),
        ("background: {slicing: schwarzschild}", [-60.0, 36.5, 61.5], 2430),
    ];
    for (text, [inner, start, outer], cells) in cases {
        let mut text = text.to_owned();
        for _twice in 0..2 {
            text = Simulation::from_yaml(&text).unwrap().input();
            let resolved: serde_yaml::Value = serde_yaml::from_str(&text).unwrap();
            let grid = &resolved["grid"];
            let edges = ["inner", "layer_start", "outer"].map(|key| grid[key].as_f64().unwrap());
            assert_eq!((edges, grid["cells"].as_u64()), ([inner, start, outer], Some(cells)));
        }
    }
}

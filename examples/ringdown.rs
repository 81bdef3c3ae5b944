//! Rings a black hole, and prints the strain at null infinity and the tone that it rings with.

use rwz::{Parameters, Simulation};

fn main() -> Result<(), rwz::Error> {
    let pulse = Parameters::new().set("modes.l", 2).set("initial_data.center", 10.0);
    let mut simulation = Simulation::new(&pulse.set("time.end", 200.0))?;
    simulation.run()?;

    let strain = simulation.waveform("infinity", "strain")?;
    for (u, h) in simulation.null_times("infinity")?.iter().zip(strain.column(0)).step_by(20) {
        println!("u = {u:7.2}   r h = {:+.6e}", h.re);
    }
    println!("M ω = {}", simulation.report()?["ringdown"][0]["omega"]);
    Ok(())
}

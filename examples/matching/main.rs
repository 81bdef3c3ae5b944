//! Matches an inner evolution, which ends at r = 20 M, to rwz's exterior, and prints the waveform
//! at null infinity as a table.
//!
//! `cargo run --release --example matching`

mod host;

use host::Host;

fn main() -> Result<(), rwz::Error> {
    let mut host = Host::new(16)?;
    println!("u,psi,psi_im,phi,phi_im");
    while host.time < 200.0 {
        host.step()?;
        for row in host.exterior.take_waveform() {
            let [psi, phi] = row.master[0];
            println!("{},{:e},{:e},{:e},{:e}", row.retarded_time, psi.re, psi.im, phi.re, phi.im);
        }
    }
    let [psi, phi] = host.master(10.0).map(|z| z.norm());
    eprintln!("left at r = 10: |Ψ| = {psi:.2e}, |Φ| = {phi:.2e}");
    Ok(())
}

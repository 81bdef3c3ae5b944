//! Every input of `inputs/` gives a number that the first version to have it gave.

use End::{Early, Own};

use super::bounds;
use crate::support::{Sandbox, peak, repository};

/// The time of a run's last row.
enum End {
    /// The example stops there by itself.
    Own(f64),
    /// The test stops it there, to save time.
    Early(f64),
}

/// The real part of a mode's master function at an observer and a time. Each is the last value of
/// the strongest mode that exceeds a fifth of its peak.
struct Pin {
    example: &'static str,
    end: End,
    observer: &'static str,
    mode: usize,
    time: f64,
    value: f64,
}

const fn pin(
    example: &'static str,
    end: End,
    observer: &'static str,
    mode: usize,
    time: f64,
    value: f64,
) -> Pin {
    Pin { example, end, observer, mode, time, value }
}

const PINS: &[Pin] = &[
    pin("bowen-york", Own(315.0), "infinity", 1, 179.5, -0.00694755979891504),
    pin("brill-lindquist", Own(315.0), "infinity", 0, 205.5, -0.002862616686112611),
    pin("circular-orbit", Early(500.0), "infinity", 2, 500.0, -0.11176544215576753),
    pin("eccentric-orbit", Early(500.0), "infinity", 2, 500.0, 0.061307627647901174),
    pin("echoes", Own(1500.0), "infinity", 0, 128.0, -0.07475925004187607),
    pin("encounter", Early(1200.0), "infinity", 2, 1200.0, 0.24362862479207506),
    pin("gauge-evolution", Own(20.0), "horizon", 1, 17.5, 0.1613308969575938),
    pin("hyperboloidal", Own(200.0), "infinity", 0, 44.0, -0.04517302709268513),
    pin("inclined-orbit", Early(300.0), "infinity", 2, 300.0, -0.03592242164068622),
    pin("inspiral", Early(300.0), "infinity", 2, 300.0, 0.0001410529713162634),
    pin("kerr-schild-pair", Own(333.0), "infinity", 0, 220.0, -0.0016433289692153901),
    pin("misner", Own(315.0), "infinity", 0, 205.5, -0.0012471498288240085),
    pin("painleve-gullstrand-pair", Early(20.0), "horizon", 0, 2.5, -0.018897012415062215),
    pin("plunge", Own(691.0), "infinity", 2, 557.0, 0.09470794276739167),
    pin("price-tail", Early(100.0), "infinity", 0, 97.0, -0.07827148622703521),
    pin("quadratic-mode", Own(150.0), "infinity", 0, 17.0, 0.010993070225860881),
    pin("radial-infall", Own(1189.5), "infinity", 0, 1038.5, -0.1774138440240567),
    pin("redshift", Early(100.0), "infinity", 2, 100.0, -0.06957166962589952),
    pin("ringdown", Own(300.0), "infinity", 0, 92.5, -0.07735606955333348),
    pin("scalar-tail", Own(1000.0), "infinity", 0, 77.0, -0.14760295001900534),
    pin("time-dependent", Own(200.0), "infinity", 0, 100.5, 0.09517731868783985),
    pin("time-harmonic", Own(200.0), "infinity", 0, 98.0, 0.09440603470359483),
    pin("trumpet", Own(200.0), "infinity", 0, 98.5, 0.08596827365797115),
];

#[test]
fn every_example_has_a_pin() {
    let files = repository("inputs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut examples: Vec<_> = files.map(|path| path.file_stem().unwrap().to_owned()).collect();
    examples.sort();
    assert_eq!(examples, PINS.iter().map(|pin| pin.example).collect::<Vec<_>>());
}

#[test]
fn every_example_gives_its_pinned_number() {
    for Pin { example, end, observer, mode, time, value } in PINS {
        let (end, options) = match end {
            Own(end) => (end, String::new()),
            Early(end) => (end, format!("--set time.end={end}")),
        };
        let sandbox = Sandbox::new();
        let run = sandbox.run_example(example, 0, &options);
        assert_eq!(sandbox.summary(example)["status"], "finished", "{example}");
        let (times, master) = (run.real("time", 0), run.master(observer, *mode));
        assert_eq!(times.last(), Some(end), "{example}");
        let found = master[times.iter().position(|t| t == time).unwrap()].re;
        assert!(value.abs() > 0.1 * peak(&master), "{example} pins too small a value");
        let error = (found - value).abs() / peak(&master);
        assert!(error < bounds::AGREEMENT, "{example}: {found:e} is not {value:e}");
    }
}

//! The log and the progress of a run, on standard error.

use std::io::{IsTerminal, Write};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressStyle};
use log::{Level, Log};

use crate::job::Progress;

/// In a batch job, lines come at a fifth of the time so far, but within these bounds.
const SHORTEST_SILENCE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);

const BAR_LENGTH: u64 = 1000;

static TERMINAL: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Writes the log's lines above the bar.
struct Logger(env_logger::Logger);

impl Log for Logger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        self.0.enabled(metadata)
    }

    fn log(&self, record: &log::Record) {
        if self.0.matches(record) {
            TERMINAL.suspend(|| self.0.log(record));
        }
    }

    fn flush(&self) {}
}

pub fn start_log() {
    let logger =
        env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
            .format(|line, record| {
                let label = if record.level() == Level::Warn { "warning: " } else { "" };
                writeln!(line, "{label}{}", record.args())
            })
            .build();
    log::set_max_level(logger.filter());
    log::set_logger(Box::leak(Box::new(Logger(logger)))).expect("the log is started once");
}

/// A bar on a terminal, and plain lines anywhere else.
pub struct Reporter {
    bar: Option<ProgressBar>,
    /// The step and the moment at which the job began, and the moment of the last line.
    began: Option<(u64, Instant)>,
    last_line: Instant,
}

impl Reporter {
    pub fn new() -> Self {
        let is_watched = std::io::stderr().is_terminal() && log::log_enabled!(Level::Info);
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}");
        let bar = || ProgressBar::new(BAR_LENGTH).with_style(style.expect("the template is valid"));
        let bar = is_watched.then(|| TERMINAL.add(bar()));
        Self { bar, began: None, last_line: Instant::now() }
    }
}

impl Progress for Reporter {
    fn reached(&mut self, step: u64, end_step: u64, time: f64) {
        let (first_step, began) = *self.began.get_or_insert((step, Instant::now()));
        if step <= first_step {
            // One job may make several runs, each from its own first step.
            self.began = Some((step, Instant::now()));
            return;
        }
        let ratio = (end_step - step) as f64 / (step - first_step) as f64;
        let left = Duration::from_secs((began.elapsed().as_secs_f64() * ratio) as u32 as u64);
        let message = format!("t = {time:.2}, {} left", HumanDuration(left));
        let silence = (began.elapsed() / 5).clamp(SHORTEST_SILENCE, LONGEST_SILENCE);
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((step as f64 / end_step as f64 * BAR_LENGTH as f64) as u64);
        } else if self.last_line.elapsed() >= silence {
            log::info!("step {step} of {end_step}, {message}");
            self.last_line = Instant::now();
        }
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

//! What is sampled once a step, and kept while the steps around it need it.

use std::collections::VecDeque;
use std::ops::Range;

pub struct StepSamples<X> {
    /// The step of the oldest sample.
    first: u64,
    samples: VecDeque<X>,
}

impl<X> Default for StepSamples<X> {
    fn default() -> Self {
        Self { first: 0, samples: VecDeque::new() }
    }
}

impl<X> StepSamples<X> {
    /// Holds the samples of these steps, and no older ones. `sample` makes those that are missing,
    /// and is handed one that is no longer needed, if there is one, to write over.
    pub fn cover(&mut self, steps: Range<u64>, mut sample: impl FnMut(u64, Option<X>) -> X) {
        let held = self.samples.len();
        let stale = steps.start.checked_sub(self.first).map_or(held, |n| held.min(n as usize));
        let mut spare: Vec<X> = self.samples.drain(..stale).collect();
        self.first = steps.start;
        for step in steps.skip(self.samples.len()) {
            self.samples.push_back(sample(step, spare.pop()));
        }
    }

    pub fn at(&self, step: u64) -> &X {
        &self.samples[(step - self.first) as usize]
    }

    /// A part of the sample of each of these steps.
    pub fn parts<'a, P>(&'a self, steps: Range<u64>, part: impl Fn(&'a X) -> P) -> Vec<P> {
        steps.map(|step| part(self.at(step))).collect()
    }
}

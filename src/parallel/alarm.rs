//! How teams of ranks that work apart tell each other to stop.

use super::World;

/// Only the first rank of each team, its leader, sends and hears.
pub struct Alarm {
    world: World,
    /// The other leaders, if this rank is one.
    others: Vec<usize>,
}

impl Alarm {
    pub fn new(world: &World, leaders: &[usize]) -> Self {
        let is_other = |&leader: &usize| leader != world.rank && leaders.contains(&world.rank);
        Self { world: world.clone(), others: leaders.iter().copied().filter(is_other).collect() }
    }

    /// Whether this rank has heard it. It waits for nobody.
    pub fn is_raised(&self) -> bool {
        !self.others.is_empty() && self.world.mpi.as_ref().is_some_and(|mpi| mpi.has_notice())
    }

    /// Collective for all teams. Waits until they have ended, and may tell them to.
    pub fn finish(&self, raise: bool) {
        let Some(mpi) = &self.world.mpi else { return };
        let is_sender = raise && !self.others.is_empty();
        let receivers = if is_sender { &self.others[..] } else { &[] };
        mpi.notify(receivers, || {
            let mut senders = [i64::from(is_sender)];
            self.world.sum(&mut senders);
            if self.others.is_empty() { 0 } else { senders[0] as usize - usize::from(is_sender) }
        });
    }
}

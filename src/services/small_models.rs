//! A portfolio: while the tableau's graph keeps growing, it takes turns with searches for a small model.
//!
//! Blocking ends only when labels repeat, which can take thousands of nodes where ten objects would do. Only a model
//! that such a search finds counts, and the first turn comes when anonymous nodes have been generating for
//! `steps_in_longest_turn` steps at most. The turns double in length, and whoever has found the recent models gets the longest.

use crate::plan::tuning::SHARES_OF_A_LOSER;
use crate::plan::{Fillers, SMALL_MODELS, Tuning};
use crate::tableau::{Abort, Prover};

/// How well a search has done lately.
#[derive(Clone, Copy, Default)]
struct Record {
    /// Its share of the models, in which the last one counts for a quarter.
    share: f32,
    /// The tests in a row that another search has won after it had a turn.
    losses: u32,
}

impl Record {
    fn turn(self, tuning: &Tuning, round: u32) -> u64 {
        let share = self.share.max(1.0 / (SHARES_OF_A_LOSER.start + self.losses).min(SHARES_OF_A_LOSER.end) as f32);
        ((share * tuning.steps_in_longest_turn as f32) as u64) << round.min(40)
    }

    fn note(&mut self, has_won: bool, had_turn: bool) {
        self.share += (f32::from(has_won) - self.share) / 4.0;
        self.losses = if has_won { 0 } else { self.losses + u32::from(had_turn) };
    }
}

#[derive(Clone, Default)]
struct Contender {
    /// It keeps what it learns.
    prover: Option<Prover>,
    record: Record,
    has_had_turn: bool,
    /// It has found that it cannot answer this test.
    is_out: bool,
}

#[derive(Clone)]
pub struct SmallModels {
    contenders: [Contender; SMALL_MODELS.len()],
    tableau: Record,
    round: u32,
    is_retired: bool,
    /// The contender whose model answers the last test.
    winner: Option<usize>,
}

impl Default for SmallModels {
    fn default() -> Self {
        SmallModels {
            contenders: Default::default(),
            tableau: Record { share: 0.5, losses: 0 },
            round: 0,
            is_retired: false,
            winner: None,
        }
    }
}

impl SmallModels {
    pub fn start_test(&mut self) {
        (self.winner, self.round) = (None, 0);
        self.contenders
            .iter_mut()
            .for_each(|contender| (contender.has_had_turn, contender.is_out) = (false, self.is_retired));
    }

    /// The steps that the tableau may spend on a growing graph in this round. None if nothing is left to wait for it.
    pub fn patience(&self, tuning: &Tuning) -> Option<u64> {
        self.contenders.iter().any(|contender| !contender.is_out).then(|| self.tableau.turn(tuning, self.round))
    }

    /// Gives each search a turn, until one finds a model.
    pub fn play_round(
        &mut self,
        tuning: &Tuning,
        new_prover: impl Fn(Fillers) -> Option<Prover>,
        test: impl Fn(&mut Prover) -> Result<bool, Abort>,
    ) -> bool {
        let mut order: Vec<usize> = (0..SMALL_MODELS.len()).filter(|&at| !self.contenders[at].is_out).collect();
        order.sort_by(|&one, &other| self.contenders[other].record.share.total_cmp(&self.contenders[one].record.share));
        self.winner = order.into_iter().find(|&at| {
            let contender = &mut self.contenders[at];
            contender.prover = contender.prover.take().or_else(|| new_prover(SMALL_MODELS[at]));
            let outcome = contender.prover.as_mut().map_or(Ok(false), |prover| {
                prover.set_patience(Some(contender.record.turn(tuning, self.round)));
                test(prover)
            });
            (contender.has_had_turn, contender.is_out) = (true, !matches!(outcome, Err(Abort::Paused)));
            contender.prover.take_if(|_| !matches!(outcome, Ok(_) | Err(Abort::Paused)));
            matches!(outcome, Ok(true))
        });
        self.round += 1;
        self.winner.is_some()
    }

    /// The test has found a model, by one of these searches or else by the tableau.
    pub fn note_model(&mut self) {
        if self.round > 0 {
            self.tableau.note(self.winner.is_none(), true);
            for (at, contender) in self.contenders.iter_mut().enumerate() {
                contender.record.note(self.winner == Some(at), contender.has_had_turn);
            }
        }
    }

    /// Leaves all further tests to the tableau, since the checker has rejected a small model.
    pub fn retire(&mut self) {
        self.is_retired = true;
    }

    /// The prover that has answered the last test, if one of these has.
    pub fn winner(&mut self) -> Option<&mut Prover> {
        self.contenders[self.winner?].prover.as_mut()
    }
}

//! Theory propagation: what the store says about a constraint that it does not have.

use super::constraint::Constraint;
use super::deduction::{Deduction, Fact, Reading, is_within};
use super::store::{Cause, Core, Store, equation};

pub enum Judgement {
    /// It holds, or it fails, because of these constraints.
    Decided(bool, Core),
    Open {
        /// [`Store::check`] would decide it, as far as numbers need not be whole.
        is_linear: bool,
        /// It can be added without moving the assignment of the simplex.
        is_met: bool,
    },
}

impl Store {
    /// At level 0 nothing needs a reason, and none is given. There must be room for the variables.
    pub fn judge(&self, constraint: &Constraint) -> Judgement {
        let (mut facts, Store { values, domains, indexes, .. }) = (Vec::new(), self);
        let mut deduction = Deduction { values, domains, indexes, guide: None, facts: &mut facts, uses_domains: false };
        let (reading, mut uses_domains) = (deduction.read(constraint), deduction.uses_domains);
        let decided = |holds: bool, mut causes: Vec<Cause>, uses_domains: bool| {
            causes.extend(self.causes_of(&constraint.variables, u32::MAX, uses_domains));
            Judgement::Decided(holds, if self.level() == 0 { Core::new() } else { self.explain(causes) })
        };
        if matches!(reading, Reading::True | Reading::False) {
            return decided(reading == Reading::True, Vec::new(), uses_domains);
        }
        let (mut is_implied, mut implying, mut is_met) = (reading == Reading::Exact, Vec::new(), None);
        for fact in facts {
            let mut atom = match fact {
                Fact::Linear(atom) => atom,
                Fact::Domain(variable, wanted) => {
                    is_implied &= self.domains[variable as usize].and_then(|own| is_within(own, wanted)) == Some(true);
                    continue;
                }
                Fact::Value(variable, value) => {
                    is_implied = false;
                    let Some(atom) = equation(variable, &value) else { continue };
                    atom
                }
            };
            uses_domains |= self.round(&mut atom);
            let assigned = self.assigned(&atom);
            for (is_upper, bound) in atom.sides() {
                let known = |side| self.simplex.as_ref()?.bound(&atom.terms, side);
                if let Some((_, cause)) = known(!is_upper).filter(|(opposite, _)| opposite.is_beyond(bound, is_upper)) {
                    return decided(false, vec![*cause], uses_domains);
                }
                match known(is_upper).filter(|(own, _)| !own.is_beyond(bound, is_upper)) {
                    Some((_, cause)) => implying.push(*cause),
                    None => is_implied = false,
                }
                is_met =
                    assigned.as_ref().map(|sum| !sum.is_beyond(bound, is_upper) && is_met != Some(false)).or(is_met);
            }
        }
        if is_implied {
            return decided(true, implying, true);
        }
        let is_linear = reading == Reading::Exact && self.simplex.is_some();
        Judgement::Open { is_linear, is_met: is_linear && is_met == Some(true) }
    }
}

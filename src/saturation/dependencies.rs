//! What an entry of a label rests on: parts of the core, choices, and requests from other contexts.

use fixedbitset::FixedBitSet;

use super::literals::Literal;

/// Either a set of positions in the core, as bits, or a node of [`Dependencies`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reason(u32);

const NODE: u32 = 1 << 31;
/// Positions share a bit from here on, which can only blame too much.
const CORE_BITS: usize = 30;

impl Reason {
    /// The axioms alone.
    pub const AXIOMS: Reason = Reason(0);
    /// Marks what was concluded only to steer clear of something that the rules do not cover. It proves nothing.
    pub const UNPROVED: Reason = Reason(1 << CORE_BITS);
    pub const GIVEN_UP: Reason = Reason(NODE - 1);

    pub fn core(position: usize) -> Reason {
        Reason(1 << (position % CORE_BITS))
    }

    /// Whether no choice or request is involved, so that it is never taken back.
    #[inline]
    pub fn is_lasting(self) -> bool {
        self.0 & NODE == 0
    }

    /// Whether the core and the axioms entail what has this reason.
    #[inline]
    pub fn is_proof(self) -> bool {
        self.0 < Reason::UNPROVED.0
    }

    /// The reason must be lasting.
    pub fn involves(self, position: usize) -> bool {
        self.0 & Reason::core(position).0 != 0
    }

    /// Whether it is lasting and the other is not, or a proof and the other is not.
    #[inline]
    pub fn is_better_than(self, other: Reason) -> bool {
        self.is_lasting() && (self.0 >> CORE_BITS) < (other.0 >> CORE_BITS)
    }
}

#[derive(Clone, Copy)]
enum Node {
    /// It is dropped along with the reason for which it was made.
    Choice(Literal, Reason),
    Request(Literal),
    Both(Reason, Reason),
    Dropped,
}

/// The nodes of one context. Each refers only to earlier ones.
#[derive(Default)]
pub struct Dependencies(Vec<Node>);

/// The assumption to take back after a clash.
pub struct Culprit {
    pub assumption: Reason,
    pub literal: Literal,
    /// Why the literal is false.
    pub rest: Reason,
    /// Whether the clash is proved from the assumptions.
    pub is_proved: bool,
    /// If the culprit is a request: the other requests involved.
    pub refusal: Option<Vec<Literal>>,
}

impl Dependencies {
    fn add(&mut self, node: Node) -> Reason {
        self.0.push(node);
        Reason(NODE | (self.0.len() as u32 - 1))
    }

    pub fn choice(&mut self, literal: Literal, motive: Reason) -> Reason {
        self.add(Node::Choice(literal, motive))
    }

    pub fn request(&mut self, literal: Literal) -> Reason {
        self.add(Node::Request(literal))
    }

    #[inline]
    pub fn join(&mut self, one: Reason, other: Reason) -> Reason {
        if one.is_lasting() && other.is_lasting() || one == other || one.0 == 0 || other.0 == 0 {
            return Reason(one.0 | other.0);
        }
        self.add(Node::Both(one, other))
    }

    pub fn join_all(&mut self, reasons: impl IntoIterator<Item = Reason>) -> Reason {
        reasons.into_iter().fold(Reason::AXIOMS, |all, reason| self.join(all, reason))
    }

    pub fn holds(&self, reason: Reason) -> bool {
        reason.is_lasting() || !matches!(self.0[(reason.0 & !NODE) as usize], Node::Dropped)
    }

    /// The latest choice behind a clash, or else the latest request. The clash must not be lasting.
    pub fn culprit(&mut self, clash: Reason) -> Culprit {
        let (mut seen, mut pending) = (FixedBitSet::with_capacity(self.0.len()), vec![clash]);
        let (mut lasting, mut assumptions) = (0, Vec::new());
        while let Some(reason) = pending.pop() {
            let at = (reason.0 & !NODE) as usize;
            if reason.is_lasting() {
                lasting |= reason.0;
            } else if !seen.put(at) {
                match self.0[at] {
                    Node::Choice(literal, _) => assumptions.push((true, reason.0, literal)),
                    Node::Request(literal) => assumptions.push((false, reason.0, literal)),
                    Node::Both(one, other) => pending.extend([one, other]),
                    Node::Dropped => unreachable!("a label keeps nothing that rests on what was dropped"),
                }
            }
        }
        assumptions.sort_unstable();
        let (is_choice, assumption, literal) = assumptions.pop().expect("every node leads to an assumption");
        let others = || assumptions.iter().map(|&(.., literal)| literal).collect();
        Culprit {
            assumption: Reason(assumption),
            literal,
            rest: self.join_all(assumptions.iter().map(|&(_, node, _)| Reason(node)).chain([Reason(lasting)])),
            is_proved: Reason(lasting).is_proof(),
            refusal: (!is_choice).then(others),
        }
    }

    /// Drops the assumption and all that rests on it. Later choices that do not are kept.
    pub fn retract(&mut self, assumption: Reason) {
        let first = (assumption.0 & !NODE) as usize;
        self.0[first] = Node::Dropped;
        self.drop_dependants(first + 1);
    }

    pub fn retract_requests(&mut self) {
        self.0.iter_mut().filter(|node| matches!(node, Node::Request(_))).for_each(|node| *node = Node::Dropped);
        self.drop_dependants(0);
    }

    fn drop_dependants(&mut self, first: usize) {
        for at in first..self.0.len() {
            let stays = match self.0[at] {
                Node::Choice(_, motive) => self.holds(motive),
                Node::Both(one, other) => self.holds(one) && self.holds(other),
                Node::Request(_) | Node::Dropped => true,
            };
            if !stays {
                self.0[at] = Node::Dropped;
            }
        }
    }
}

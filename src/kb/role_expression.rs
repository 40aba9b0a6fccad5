//! Role terms as regular expressions over steps and tests.

use super::term::{Step, Term};
use crate::limits::deep;
use crate::syntax::ast::Sort;
use crate::syntax::node::Node;

/// A set of elements, as one term for its objects and one for its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sorted {
    pub object: Term,
    pub value: Term,
}

impl Sorted {
    pub const EVERYTHING: Sorted = Sorted { object: Term::TOP, value: Term::TOP };

    pub fn objects(object: Term) -> Sorted {
        Sorted { object, value: Term::BOTTOM }
    }

    pub fn values(value: Term) -> Sorted {
        Sorted { object: Term::BOTTOM, value }
    }

    pub fn negated_if(self, negate: bool) -> Sorted {
        Sorted { object: self.object.negated_if(negate), value: self.value.negated_if(negate) }
    }
}

pub type RoleExpression = Node<ExpressionKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExpressionKind {
    Step(Step),
    /// Stays in place.
    Test(Sorted),
    /// To those ends of the steps with which the term about pairs holds, whether an edge leads there or not.
    Filtered(Vec<Step>, Term),
    Sequence(Vec<RoleExpression>),
    Choice(Vec<RoleExpression>),
    /// Once or more. No `Filtered` stands inside.
    Repeat(RoleExpression),
}

impl ExpressionKind {
    /// The parts of nested sequences, in order.
    pub fn flattened(&self) -> Vec<&ExpressionKind> {
        let (mut parts, mut pending) = (Vec::new(), vec![self]);
        while let Some(expression) = pending.pop() {
            match expression {
                ExpressionKind::Sequence(inner) => pending.extend(inner.iter().rev().map(|part| &**part)),
                _ => parts.push(expression),
            }
        }
        parts
    }

    /// Whether it may end at a value, given that it starts at an object.
    pub fn may_reach_values(&self) -> bool {
        deep(|| match self {
            ExpressionKind::Test(_) => false,
            ExpressionKind::Step(step) => step.sort != Sort::Object,
            ExpressionKind::Filtered(steps, _) => steps.last().is_some_and(|last| last.sort != Sort::Object),
            ExpressionKind::Sequence(expressions) | ExpressionKind::Choice(expressions) => {
                expressions.iter().any(|expression| expression.may_reach_values())
            }
            ExpressionKind::Repeat(inner) => inner.may_reach_values(),
        })
    }

    pub(super) fn is_guarded(&self) -> bool {
        match self {
            ExpressionKind::Filtered(..) => false,
            ExpressionKind::Sequence(expressions) | ExpressionKind::Choice(expressions) => {
                expressions.iter().all(|expression| deep(|| expression.is_guarded()))
            }
            ExpressionKind::Step(_) | ExpressionKind::Test(_) | ExpressionKind::Repeat(_) => true,
        }
    }
}

//! Data ranges and their facets.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::classes::complement;
use super::literals::BuiltIn;
use super::{MOST_EXPANSIONS, Translator, misapplied};
use crate::limits::deep;
use crate::owl::structure::Operator::{self, *};
use crate::owl::structure::vocabulary as words;
use crate::owl::structure::{Id, Read, Term, TermKind, refusal};
use crate::syntax::ast::{Concept, ConceptKind};
use crate::syntax::datatypes::{self, Restriction};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::node::{Node, Span};
use crate::syntax::predicate::{Comparison, Domain, ExpressionKind, Formula, FormulaKind, Predicate, TextTest, Value};

fn range(predicate: Predicate) -> ConceptKind {
    ConceptKind::Range(Arc::new(predicate))
}

fn all_of(domain: Domain, mut conditions: Vec<Formula>) -> ConceptKind {
    let body = if conditions.len() == 1 { conditions.remove(0) } else { FormulaKind::And(conditions).into() };
    range(Predicate { domain, arity: 1, body })
}

fn bound(comparison: Comparison, limit: impl Into<RBig>) -> Formula {
    Predicate::compared_with(comparison, limit.into()).body
}

/// What XML Schema keeps out of a normalized string, and then what it keeps out of a token too.
fn without_space(datatype: BuiltIn) -> Vec<Formula> {
    use TextTest::{Contains, Prefix, Suffix};
    let all = [(Contains, "\t"), (Contains, "\n"), (Contains, "\r"), (Contains, "  "), (Prefix, " "), (Suffix, " ")];
    let lacks = |&(test, part): &(TextTest, &str)| {
        let part = ExpressionKind::Constant(Value::String(part.into())).into();
        FormulaKind::Not(FormulaKind::Text(test, part, ExpressionKind::Variable(0).into()).into()).into()
    };
    match datatype {
        BuiltIn::NormalizedString => all[..3].iter().map(lacks).collect(),
        BuiltIn::Token => all.iter().map(lacks).collect(),
        _ => Vec::new(),
    }
}

impl<'a> Translator<'a> {
    pub(super) fn range(&mut self, term: &'a Term) -> Read<Concept> {
        self.expansions += usize::from(!self.expanding.is_empty());
        if self.expansions > MOST_EXPANSIONS {
            let message = format!("the definitions of datatypes expand beyond the limit of {MOST_EXPANSIONS} ranges");
            return Err(Diagnostic::error(term.span, message));
        }
        let kind = deep(|| match term.application() {
            Some((operator, arguments)) => self.compound_range(operator, arguments, term.span),
            None => self.datatype(term, &[]),
        })?;
        Ok(Node::new(kind, term.span))
    }

    fn compound_range(&mut self, operator: Operator, arguments: &'a [Term], span: Span) -> Read<ConceptKind> {
        Ok(match (operator, arguments) {
            (DataIntersectionOf, [_, ..]) => ConceptKind::And(self.each(arguments, Self::range)?),
            (DataUnionOf, [_, ..]) => ConceptKind::Or(self.each(arguments, Self::range)?),
            (DataComplementOf, [inner]) => {
                complement(self.with_polarity(false, |own| own.range(inner))?, ConceptKind::OtherValues)
            }
            (DataOneOf, []) => ConceptKind::Bottom,
            (DataOneOf, _) => range(Predicate::one_of(self.each(arguments, |own, term| own.literal(term))?)),
            (DatatypeRestriction, [datatype, facets @ ..]) if facets.len() % 2 == 0 => {
                self.datatype(datatype, facets)?
            }
            _ => return Err(misapplied(operator, "a data range", span)),
        })
    }

    /// Only checks it. Uses of the name stand for the range.
    pub(super) fn datatype_definition(&mut self, name: &'a Term, range: &'a Term) -> Read<()> {
        let id = self.entity(name, Datatype, "a datatype")?;
        let is_first = self.datatypes.get(&id).is_some_and(|first| first.address() == range.address());
        if !is_first || self.resources.reserved(id).is_some() {
            return Err(refusal(name.span, format!("the datatype {} is already defined", self.resources.shown(id))));
        }
        self.with_polarity(true, |own| own.range(name)).map(drop)
    }

    /// `facets` alternate with their bounds.
    fn datatype(&mut self, name: &'a Term, facets: &'a [Term]) -> Read<ConceptKind> {
        let id = self.entity(name, Datatype, "a data range")?;
        if let Some(&definition) = self.datatypes.get(&id).filter(|_| self.resources.reserved(id).is_none()) {
            self.no_facets(id, facets)?;
            if !self.expanding.insert(id) {
                return Err(Diagnostic::error(name.span, format!("{} is defined by itself", self.resources.shown(id))));
            }
            let defined = self.range(definition);
            self.expanding.remove(&id);
            return defined.map(|defined| (*defined).clone());
        }
        Ok(match self.built_in(id, name.span)? {
            BuiltIn::Dense => self.dense(id, facets, name.span)?,
            BuiltIn::Integer(least, greatest) => {
                let mut bounds = self.bounds(id, facets)?;
                bounds.extend(least.map(|least| bound(Comparison::AtLeast, least)));
                bounds.extend(greatest.map(|greatest| bound(Comparison::AtMost, greatest)));
                all_of(Domain::Integer, bounds)
            }
            string @ (BuiltIn::String | BuiltIn::NormalizedString | BuiltIn::Token) => {
                all_of(Domain::String, [self.lengths(id, facets)?, without_space(string)].concat())
            }
            BuiltIn::Symbolic(datatype) => range(self.restriction(id, datatype, facets)?.predicate()),
            BuiltIn::Patterned => return Err(self.unsupported_datatype(id, name.span)),
            BuiltIn::Literal => self.no_facets(id, facets).map(|()| ConceptKind::Top)?,
            BuiltIn::Boolean => self.no_facets(id, facets).map(|()| range(Predicate::any(Domain::Boolean)))?,
            BuiltIn::PlainLiteral => {
                self.no_facets(id, facets)?;
                let tagged = Restriction::new(datatypes::Datatype::LangString).predicate();
                ConceptKind::Or(vec![range(Predicate::any(Domain::String)).into(), range(tagged).into()])
            }
        })
    }

    fn dense(&mut self, datatype: Id, facets: &'a [Term], span: Span) -> Read<ConceptKind> {
        if let Some(wider) = self.numbers.wider_than(datatype).filter(|_| !self.is_positive) {
            let (own, wider) = (self.resources.shown(datatype), self.resources.shown(wider));
            return Err(refusal(span, format!("ctl cannot tell {own} from {wider}, as this axiom would need")));
        }
        let mut bounds = self.bounds(datatype, facets)?;
        let fractions = self.numbers.fractions.iter().filter(|_| datatype == words::DECIMAL);
        bounds.extend(fractions.map(|fraction| bound(Comparison::Unequal, fraction.clone())));
        self.expansions += self.numbers.fractions.len() * usize::from(datatype == words::DECIMAL);
        Ok(all_of(Domain::Real, bounds))
    }

    fn unsupported_facet(&self, datatype: Id, facet: &Term) -> Diagnostic {
        let Some(id) = facet.id() else { return self.expected("a facet", facet) };
        let (shown, datatype) = (self.resources.shown(id), self.resources.shown(datatype));
        refusal(facet.span, format!("the facet {shown} is not supported for {datatype}"))
    }

    fn no_facets(&self, datatype: Id, facets: &[Term]) -> Read<()> {
        facets.first().map_or(Ok(()), |facet| Err(self.unsupported_facet(datatype, facet)))
    }

    fn order(&self, datatype: Id, facet: &Term) -> Read<Comparison> {
        Ok(match facet.id() {
            Some(words::MIN_INCLUSIVE) => Comparison::AtLeast,
            Some(words::MAX_INCLUSIVE) => Comparison::AtMost,
            Some(words::MIN_EXCLUSIVE) => Comparison::Greater,
            Some(words::MAX_EXCLUSIVE) => Comparison::Less,
            _ => return Err(self.unsupported_facet(datatype, facet)),
        })
    }

    fn unfit_bound(&self, datatype: Id, limit: &Term) -> Diagnostic {
        refusal(limit.span, format!("this bound is no value that {} is compared with", self.resources.shown(datatype)))
    }

    fn number(&mut self, datatype: Id, limit: &Term) -> Read<RBig> {
        if let Value::Number(number) = self.literal(limit)? {
            Ok(number)
        } else {
            Err(self.unfit_bound(datatype, limit))
        }
    }

    fn bounds(&mut self, datatype: Id, facets: &'a [Term]) -> Read<Vec<Formula>> {
        let read = |facet: &[Term]| Ok(bound(self.order(datatype, &facet[0])?, self.number(datatype, &facet[1])?));
        facets.chunks(2).map(read).collect()
    }

    fn lengths(&mut self, datatype: Id, facets: &'a [Term]) -> Read<Vec<Formula>> {
        let read = |facet: &[Term]| {
            let comparison = match facet[0].id() {
                Some(words::LENGTH) => Comparison::Equal,
                Some(words::MIN_LENGTH) => Comparison::AtLeast,
                Some(words::MAX_LENGTH) => Comparison::AtMost,
                _ => return Err(self.unsupported_facet(datatype, &facet[0])),
            };
            let length = ExpressionKind::Length(ExpressionKind::Variable(0).into()).into();
            let limit = ExpressionKind::Constant(Value::Number(self.number(datatype, &facet[1])?)).into();
            Ok(FormulaKind::Compare(comparison, length, limit).into())
        };
        facets.chunks(2).map(read).collect()
    }

    fn restriction(&mut self, id: Id, datatype: datatypes::Datatype, facets: &'a [Term]) -> Read<Restriction> {
        use datatypes::Datatype::{DateTime, DateTimeStamp};
        let mut restriction = Restriction::new(datatype);
        for facet in facets.chunks(2) {
            let (comparison, limit) = (self.order(id, &facet[0])?, &facet[1]);
            let fits = datatypes::Datatype::of(&self.literal(limit)?)
                == Some(if datatype == DateTimeStamp { DateTime } else { datatype });
            let added = match &**limit {
                TermKind::Literal(literal) if fits => restriction.bound(comparison, &literal.lexical),
                _ => None,
            };
            added.ok_or_else(|| self.unfit_bound(id, limit))?;
        }
        Ok(restriction)
    }
}

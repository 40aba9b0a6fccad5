//! Names the languages of the schema and of the views, and the promise that covers the knowledge base.

use std::collections::BTreeSet;

use super::split::{Direction, Necessity, Schema};
use crate::syntax::ast::{AssertionKind, ConceptKind, PathRelation, RoleKind};
use crate::syntax::walk::Piece;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SchemaLanguage {
    /// SL: isa links, typed roles, and roles that are necessary or single-valued.
    Plain,
    /// With disjointness, where each role is necessary nowhere, or on its whole domain and restricted only there.
    Dichotomic,
    Disjointness,
    Inverses,
    Wider,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewLanguage {
    None,
    Ql,
    Alcnr,
    /// Some views are in the one and some in the other.
    QlAndAlcnr,
    Wider,
}

pub struct Languages {
    pub schema: SchemaLanguage,
    pub views: ViewLanguage,
    /// The number of the guarantee under which every answer is definite, if there is one.
    pub promise: Option<u8>,
}

impl Schema {
    pub fn language(&self) -> SchemaLanguage {
        let necessities = || self.necessities.values().flatten();
        let directions = necessities().filter_map(|necessity| match *necessity {
            Necessity::All(direction, _) | Necessity::AtLeastOne(direction) | Necessity::AtMostOne(direction) => {
                Some(direction)
            }
            Necessity::IsA(_) | Necessity::Not(_) => None,
        });
        let used: BTreeSet<_> = directions.chain(self.attributes.iter().copied()).collect();
        match () {
            () if self.is_wider => SchemaLanguage::Wider,
            () if used.iter().any(|&(role, back)| used.contains(&(role, !back))) => SchemaLanguage::Inverses,
            () if !necessities().any(|necessity| matches!(necessity, Necessity::Not(_))) => SchemaLanguage::Plain,
            () if self.is_dichotomic() => SchemaLanguage::Dichotomic,
            () => SchemaLanguage::Disjointness,
        }
    }

    /// A name that makes a role necessary is above its domain. One that restricts the fillers of such a role is below
    /// it, so that it needs no third name to have a filler.
    fn is_dichotomic(&self) -> bool {
        let each =
            || self.necessities.iter().flat_map(|(&name, own)| own.iter().map(move |&necessity| (name, necessity)));
        let necessary: BTreeSet<Direction> = each()
            .filter_map(|(_, necessity)| if let Necessity::AtLeastOne(role) = necessity { Some(role) } else { None })
            .collect();
        each().all(|(name, necessity)| match necessity {
            Necessity::AtLeastOne(role) => self.closure(self.domain(role).iter().copied()).contains(&name),
            Necessity::All(role, _) if necessary.contains(&role) => {
                self.of_names(&self.closure([name])).any(|own| own == Necessity::AtLeastOne(role))
            }
            _ => true,
        })
    }

    /// Whether an assertion or a view speaks of objects that no role leads to, and so may limit a schema name.
    pub fn reaches_everywhere(&self) -> bool {
        let views = self.views.values().map(Piece::Concept).chain(self.role_views.values().map(Piece::Role));
        let mut pieces = views.chain(self.assertions.iter().map(Piece::Assertion));
        pieces.any(|whole| {
            let (mut filters, mut within_steps) = (0, 0);
            whole.walk(|piece| {
                let Piece::Role(role) = piece else { return };
                match &**role {
                    RoleKind::And(parts) if !role.is_filter() => {
                        within_steps += parts.iter().filter(|part| part.is_filter()).count()
                    }
                    _ => filters += usize::from(role.is_filter()),
                }
            });
            filters > within_steps
        })
    }

    /// Whether the views and the assertions are all in QL, or all in ALCNR.
    pub fn has_one_view_language(&self) -> bool {
        let pieces = || {
            let views = self.views.values().map(Piece::Concept).chain(self.role_views.values().map(Piece::Role));
            views.chain(self.assertions.iter().map(Piece::Assertion))
        };
        pieces().all(is_ql) || pieces().all(|whole| !whole.any(|piece| !is_alcnr(piece)))
    }

    pub fn view_language(&self) -> ViewLanguage {
        let views = self.views.values().map(Piece::Concept).chain(self.role_views.values().map(Piece::Role));
        let fits: Vec<(bool, bool)> = views.map(|view| (is_ql(view), !view.any(|piece| !is_alcnr(piece)))).collect();
        match () {
            () if fits.is_empty() => ViewLanguage::None,
            () if fits.iter().all(|fit| fit.0) => ViewLanguage::Ql,
            () if fits.iter().all(|fit| fit.1) => ViewLanguage::Alcnr,
            () if fits.iter().all(|fit| fit.0 || fit.1) => ViewLanguage::QlAndAlcnr,
            () => ViewLanguage::Wider,
        }
    }
}

/// Whether the piece is in QL, apart from what the names in it stand for.
fn is_ql(whole: Piece) -> bool {
    !whole.any(|piece| match piece {
        Piece::Concept(concept) => match &**concept {
            ConceptKind::Top | ConceptKind::Name(_) | ConceptKind::And(_) | ConceptKind::Paths(PathRelation::Agree, ..) | ConceptKind::Some(..) => false,
            ConceptKind::AtLeast(count, ..) => !count.is_one(),
            ConceptKind::OneOf(names) => names.len() != 1,
            _ => true,
        },
        Piece::Role(role) => match &**role {
            RoleKind::And(parts) => !matches!(&parts[..], [step, test] if matches!(**test, RoleKind::Range(_)) && !matches!(**step, RoleKind::Range(_))),
            other => !matches!(other, RoleKind::Identity | RoleKind::Name(_) | RoleKind::Inverse(_) | RoleKind::Compose(_) | RoleKind::Range(_)),
        },
        Piece::Assertion(assertion) => !matches!(**assertion, AssertionKind::Instance(..) | AssertionKind::Related(..) | AssertionKind::And(_)),
        _ => false,
    })
}

fn is_alcnr(piece: Piece) -> bool {
    match piece {
        Piece::Concept(concept) => match &**concept {
            ConceptKind::AtLeast(_, _, filler) | ConceptKind::AtMost(_, _, filler) => **filler == ConceptKind::Top,
            ConceptKind::Top | ConceptKind::Bottom | ConceptKind::Name(_) | ConceptKind::Not(_) => true,
            other => {
                matches!(other, ConceptKind::And(_) | ConceptKind::Or(_) | ConceptKind::Some(..) | ConceptKind::All(..))
            }
        },
        Piece::Role(role) => matches!(**role, RoleKind::Name(_) | RoleKind::And(_)),
        Piece::Assertion(assertion) => {
            !matches!(**assertion, AssertionKind::Constrained(..) | AssertionKind::Holds(..))
        }
        _ => true,
    }
}

//! Breaks s-expressions into lines, as Lisp's editors do.

use lexpr::Value as Sexp;

use crate::limits::deep;

const WIDTH: usize = 110;
/// What starts further right than this stays on one line.
const DEEPEST_INDENT: usize = 70;
/// lexpr's values are dropped by recursion, and may be nested as deep as OWL's expressions.
const STACK: usize = 6 << 20;

pub fn write(form: Sexp, out: &mut String) {
    stacker::maybe_grow(STACK, 4 * STACK, move || {
        broken(&form, 0, out);
        out.push('\n');
    });
}

fn items(sexp: &Sexp) -> Option<impl Iterator<Item = &Sexp>> {
    sexp.list_iter().filter(|_| sexp.is_cons())
}

/// The room that is left after it, if it fits.
fn room_after(sexp: &Sexp, room: usize) -> Option<usize> {
    match items(sexp) {
        Some(mut items) => items.try_fold(room.checked_sub(1)?, |room, item| room_after(item, room.checked_sub(1)?)),
        None => room.checked_sub(word(sexp).chars().count()),
    }
}

fn word(sexp: &Sexp) -> String {
    sexp.as_symbol().map_or_else(|| sexp.to_string(), String::from)
}

fn broken(sexp: &Sexp, indent: usize, out: &mut String) {
    let Some(items) = items(sexp) else { return out.push_str(&word(sexp)) };
    let is_flat = indent > DEEPEST_INDENT || room_after(sexp, WIDTH - indent).is_some();
    let head = sexp.as_cons().and_then(|cell| cell.car().as_symbol()).unwrap_or_default();
    // The operands of a connective stand below each other. Other forms keep their count and their subject beside the head.
    let is_aligned = matches!(head, "and" | "or" | "not" | "set" | "compose");
    let beside = if matches!(head, "at-least" | "at-most" | "exactly") { 2 } else { 1 };
    let inner = if is_aligned { indent + head.len() + 2 } else { indent + 2 };
    let mut follows_keyword = false;
    for (position, item) in items.enumerate() {
        match position {
            0 => out.push('('),
            _ if is_flat || position <= beside || follows_keyword => out.push(' '),
            _ => out.extend(["\n", &" ".repeat(inner)]),
        }
        let column = || out.chars().rev().take(WIDTH).take_while(|&next| next != '\n').count();
        let column = if is_flat { WIDTH } else { column() };
        deep(|| broken(item, column, out));
        follows_keyword = item.as_symbol().is_some_and(|word| word.starts_with(':'));
    }
    out.push(')');
}

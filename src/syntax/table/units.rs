//! Compares the unit of a column's cells with the one that its header or its variable states.

/// The units of one quantity on each line, with `=` between the spellings of one.
const QUANTITIES: [&str; 16] = [
    "nm µm=μm=um mm cm dm m=metre=metres=meter=meters km in=inch=inches=\" ft=foot=feet yd mi=mile=miles",
    "mm2=mm² cm2=cm² m2=m²=sqm km2=km² ha ft2=ft²=sqft",
    "ml=cc=cm3=cm³ cl dl l=ltr=litre=litres=liter=liters hl m3=m³ gal",
    "µg=μg=ug mg g=gram=grams kg=kgs t=tonne=tonnes oz lb=lbs",
    "ns µs=μs ms s=sec=second=seconds min=mins=minute=minutes h=hr=hrs=hour=hours d=day=days week=weeks month=months yr=year=years",
    "w=watt=watts kw mw gw hp va kva mva",
    "j kj mj gj wh kwh mwh gwh cal kcal btu",
    "mv v=volt=volts=vac=vdc kv",
    "µa=μa ma a=amp=amps ka",
    "mah ah",
    "pa hpa=mbar kpa mpa gpa bar psi atm",
    "hz khz mhz ghz rpm",
    "n kn mn lbf",
    "°c=c=℃ °f=f=℉ k",
    "kb mb gb tb kib mib gib tib",
    "eur=€=euro=euros keur=k€=teur=t€ meur=m€ usd=$=us$ kusd=k$ musd=m$ gbp=£ jpy=¥=円 chf=fr.=sfr. inr=₹ pln=zł",
];
/// Outside brackets, these are more likely words or labels.
const WORDS: [&str; 4] = ["in", "min", "a", "second"];
const PREFIXES: &str = "pnµμumckKMGT";

/// The number of the quantity, and that of the unit within it.
fn known(unit: &str) -> Option<(usize, usize)> {
    let unit = unit.to_lowercase();
    let position = |line: &str| line.split(' ').position(|own| own.split('=').any(|spelling| spelling == unit));
    QUANTITIES.iter().enumerate().find_map(|(quantity, line)| Some((quantity, position(line)?)))
}

/// Case does not count, but between milli and mega, as in `mW` and `MW`.
fn is_same(one: &str, other: &str) -> bool {
    let is_milli_and_mega = |small: &str, large: &str| {
        small
            .strip_prefix('m')
            .is_some_and(|base| base.starts_with(char::is_uppercase) && large.strip_prefix('M') == Some(base))
    };
    let is_alike = one.to_lowercase() == other.to_lowercase() || known(one).is_some() && known(one) == known(other);
    is_alike && !is_milli_and_mega(one, other) && !is_milli_and_mega(other, one)
}

/// Whether they are listed for one quantity, or differ in a prefix, as `kOhm` and `Ohm` do.
fn is_comparable(one: &str, other: &str) -> bool {
    let bases = |unit| [Some(unit), str::strip_prefix(unit, |first| PREFIXES.contains(first))].into_iter().flatten();
    match (known(one), known(other)) {
        (Some((first, _)), Some((second, _))) => first == second,
        _ => bases(one).any(|base| !base.is_empty() && bases(other).any(|own| own == base)),
    }
}

/// What follows `per` is a basis, as in `Sodium per 100 g`.
fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| next.is_whitespace() || "()[],;/_-".contains(next))
        .filter(|part| !part.is_empty())
        .take_while(|part| !part.eq_ignore_ascii_case("per"))
}

/// The unit that the label states in place of the cells' own. A remark, as in `Price (net)`, is none.
pub fn other_unit<'a>(label: &'a str, unit: &str) -> Option<&'a str> {
    let (name, brackets) = label.split_at(label.find(['(', '[']).unwrap_or(label.len()));
    let is_word = |part: &&str| WORDS.iter().any(|word| part.eq_ignore_ascii_case(word));
    let in_name = || parts(name).skip(1);
    let stated: Vec<&str> = parts(brackets).chain(in_name().filter(|part| !is_word(part))).collect();
    let is_stated = |own: &str| parts(brackets).chain(in_name()).any(|part| is_same(part, own));
    // Many currencies are written `$`.
    let is_dollar = |part: &str| unit.starts_with('$') && part.len() == 3 && part.ends_with(['D', 'd']);
    let rival = |own: &str| {
        stated.iter().copied().find(|part| is_comparable(part, own) && !parts(unit).any(|own| is_same(part, own)))
    };
    let alone = Some(brackets.trim_matches(['(', ')', '[', ']', ' '])).filter(|whole| known(whole).is_some());
    let is_unrelated = parts(unit).all(|own| !is_stated(own)) && parts(unit).any(|own| known(own).is_some());
    let found = parts(unit).filter(|own| !is_stated(own)).find_map(rival).or(alone.filter(|_| is_unrelated));
    found.filter(|part| !is_dollar(part))
}

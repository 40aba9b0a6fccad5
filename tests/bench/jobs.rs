//! Engineers' jobs, modelled the plain way. Each validates its own answers, which are worked out here.

use fastrand::Rng;

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

fn attributes(names: &str) -> String {
    names.split(' ').map(|name| format!("(define-primitive-attribute {name})\n")).collect()
}

/// Pairs of lamps on one supply, with an ammeter on each pair. Every third pair has a lamp that has blown.
pub fn diagnosis(pairs: usize) -> String {
    let laws = "(implies lamp (and (= power (* current (compose supply voltage))) (or lit blown))) (disjoint lit blown)
        (implies lit (= (* current resistance) (compose supply voltage))) (implies blown (= current 0))
        (implies meter (= current (+ (compose left current) (compose right current))))
        (instance mains (<= 11.9 voltage 12.1))";
    let pair = |at: usize| {
        let lamp = |side, ohms| {
            format!(
                "(instance {side}{at} (and lamp (= resistance {ohms}))) (related {side}{at} mains supply) (related m{at} {side}{at} {side})"
            )
        };
        let amperes = if at.is_multiple_of(3) { 2 } else { 5 };
        let reading = format!("(instance m{at} (and meter (<= (- {amperes} 0.1) current (+ {amperes} 0.1))))");
        [lamp("left", 4), lamp("right", 6), reading].join(" ")
    };
    let blown: String = (0..pairs).step_by(3).map(|at| format!(" left{at}")).collect();
    let answer = format!("(validate-set (concept-instances blown){blown})");
    [attributes("supply left right voltage current resistance power"), laws.into(), lines(pairs, pair), answer]
        .join("\n")
}

/// A frame and a motor from two catalogues, which must fit each other and keep to a weight.
pub fn configurator(rows: usize) -> String {
    let mut rng = Rng::with_seed(3);
    let mut catalogue =
        || -> Vec<[usize; 3]> { (0..rows).map(|_| [rng.usize(..5), rng.usize(10..60), rng.usize(100..900)]).collect() };
    let (frames, motors) = (catalogue(), catalogue());
    let table = |name: &str, parts: &[[usize; 3]]| {
        let rows = lines(rows, |at| format!("(\"{name}{at}\" {} {} {})", parts[at][0], parts[at][1], parts[at][2]));
        format!("(implies top (all {name} (constrain code mount weight price (table (?c ?m ?w ?p) {rows}))))")
    };
    let laws = "(instance order (and (= (compose frame mount) (compose motor mount))
        (<= (+ (compose frame weight) (compose motor weight)) 80) (= price (+ (compose frame price) (compose motor price)))))";
    let builds = frames.iter().flat_map(|frame| motors.iter().map(move |motor| (frame, motor)));
    let valid = builds.filter(|(frame, motor)| frame[0] == motor[0] && frame[1] + motor[1] <= 80);
    let cheapest = valid.map(|(frame, motor)| frame[2] + motor[2]).min().expect("some parts fit");
    let answer = format!(
        "(validate-true (individual-instance? order (>= price {cheapest})))
         (validate-not-true (individual-instance? order (> price {cheapest})))"
    );
    let declarations = attributes("frame motor code mount weight price");
    [declarations, table("frame", &frames), table("motor", &motors), laws.into(), answer].join("\n")
}

/// One tariff, and many parcels that have nothing to do with each other.
pub fn parcels(count: usize) -> String {
    let (mut rng, mut dear) = (Rng::with_seed(4), String::new());
    let laws = "(implies parcel (and (> side 0) (= density (/ mass (^ side 3)))))
        (define-concept bulky (and parcel (< density 1/5))) (define-concept compact (and parcel (>= density 1/5)))
        (implies bulky (= fee (/ (^ side 3) 5))) (implies compact (= fee (max 20 mass)))
        (define-concept dear (and parcel (> fee 100)))";
    let parcel = |at: usize| {
        let (side, mass) = (rng.usize(2..12), rng.usize(1..200));
        if mass > 100 || side.pow(3) > 500 {
            dear += &format!(" p{at}");
        }
        format!("(instance p{at} (and parcel (= side {side}) (= mass {mass})))")
    };
    let parcels = lines(count, parcel);
    [
        attributes("side mass density fee"),
        laws.into(),
        parcels,
        format!("(validate-set (concept-instances dear){dear})"),
    ]
    .join("\n")
}

/// A chain of items under a hierarchy that grows with it, in which each item has very many types.
pub fn stock(items: usize) -> String {
    let classes = items / 5;
    let class = |at: usize| format!("(implies (or class{} (some holds{} class0)) class{})", at + 1, at % 3, at / 4);
    let item = |at: usize| {
        format!("(instance item{at} class{}) (related item{at} item{} holds{})", at % classes, at + 1, at % 3)
    };
    let answers = format!(
        "(validate-true (individual-instance? item1 class0)) (validate-not-true (individual-instance? item{items} class0))"
    );
    [lines(classes, class), lines(items, item), answers].join("\n")
}

/// A question after every statement. Each order is linked to one of the `customers`, and they take turns.
fn orders(count: usize, customers: usize) -> String {
    let mut rng = Rng::with_seed(5);
    let order = |at: usize| {
        let amount = rng.usize(..1000);
        let validate = if amount > 500 { "validate-true" } else { "validate-not-true" };
        format!(
            "(related o{at} c{} buyer) (related o{at} {amount} amount) ({validate} (individual-instance? o{at} large))",
            at % customers
        )
    };
    [
        attributes("buyer amount"),
        "(define-concept large (and (some buyer top) (> amount 500)))".into(),
        lines(count, order),
    ]
    .join("\n")
}

pub fn separate_orders(count: usize) -> String {
    orders(count, count)
}

pub fn linked_orders(count: usize) -> String {
    orders(count, 1)
}

use super::{Content, Wanted, read_table};
use crate::syntax::predicate::Value;
use crate::syntax::source::Source;

/// The rows, or `error`, and then the messages. A variable that ends with `#` is used as a number, and with `$` as text.
fn read(variables: &str, text: &str) -> (String, String) {
    let wanted = |variable: &str| Wanted {
        variable: variable.trim_end_matches(['#', '$']).into(),
        attribute: None,
        content: variable
            .ends_with('#')
            .then_some(Content::Numbers)
            .or(variable.ends_with('$').then_some(Content::Text)),
    };
    let source = Source::from_reader("t.csv".into(), text.as_bytes(), 0).unwrap();
    let (rows, diagnostics) = read_table(&source, 0, &variables.split(' ').map(wanted).collect::<Vec<_>>(), false);
    let value = |value: &Value| match value {
        Value::Number(number) => number.to_string(),
        Value::String(text) => format!("'{text}'"),
        other => format!("{other:?}"),
    };
    let row = |row: &Vec<Value>| row.iter().map(value).collect::<Vec<_>>().join(" ");
    let rows = rows.map_or("error".into(), |rows| rows.iter().map(row).collect::<Vec<_>>().join(", "));
    (rows, diagnostics.into_iter().map(|diagnostic| diagnostic.message + "\n").collect())
}

/// An empty `message` demands silence.
#[track_caller]
fn check(variables: &str, text: &str, rows: &str, message: &str) {
    let (found, messages) = read(variables, text);
    assert_eq!(found, rows, "{text}\n{messages}");
    assert!(messages.contains(message) && messages.is_empty() == message.is_empty(), "{text}\n{messages}");
}

const CLEAN: &str = "'A' 179/2, 'B' 1250";

#[test]
fn each_locale_gives_the_same_numbers() {
    for (small, large) in [
        ("89.50", "1,250"),
        ("89,50", "1.250"),
        ("89,5", "1 250,00"),
        ("89,5", "1\u{202f}250"),
        ("89.50", "1’250.00"),
        ("$89.50", "$1,250.00"),
        ("89,50 €", "1.250,00\u{a0}€"),
        ("EUR 89,50", "EUR 1.250,-"),
        ("CHF 89.50", "CHF 1'250.–"),
        ("R$ 89,50", "R$ 1.250"),
        ("８９．５", "1.25E+03"),
        ("8,95E+01", "1250"),
    ] {
        for delimiter in [',', ';', '\t', '|'] {
            check(
                "model price",
                &format!("model{delimiter}price\nA{delimiter}\"{small}\"\nB{delimiter} \"{large}\""),
                CLEAN,
                "",
            );
        }
    }
    check("n", "n\n\"12,34,567\"\n(5)\n−2\n7-\n1/3\n.5", "1234567, -5, -2, -7, 1/3, 1/2", "");
    check("n", "n\n-$5\n$-6\n($7.50)\n0", "-5, -6, -15/2, 0", "");
    check("price", "price\n89,50\n12", "179/2, 12", "");
    check("price", "1,2\n3,4", "error", "2 cells");
}

#[test]
fn an_ambiguous_mark_is_settled_by_the_other_columns_or_is_named() {
    check("a b", "1.250;2,5", "1250 5/2", "");
    check("a b", "1.250,2", "5/4 2", "");
    check("a b", "A,\"$1,250\"", "'A' 1250", "");
    check("a b", "A;1.250\nB;980", "'A' 1250, 'B' 980", "`1.250` is ambiguous");
    check("a b", "A;1.125\nB;2", "'A' 9/8, 'B' 2", "`1.125` is ambiguous");
    check("a b", "A;1,250", "'A' 5/4", "comma is the decimal mark");
    check("a b", "A,\"1,250\"", "'A' 1250", "comma separates thousands");
    check("a b", "A;1.5\nB;2,5", "'A' 3/2, 'B' 5/2", "line 2 of t.csv: `2,5` has a decimal comma");
}

#[test]
fn codes_stay_as_they_are_written_unless_they_are_used_as_numbers() {
    check("n", "007\n12", "'007', '12'", "");
    check("n#", "007\n12", "7, 12", "");
    check("n", "12E3\n10D2\n5", "'12E3', '10D2', '5'", "");
    check("n", "1E3\n2.5", "1000, 5/2", "");
    check("n$", "100\n200\nA7", "'100', '200', 'A7'", "");
    check("part-no", "100\n200\nA7", "'100', '200', 'A7'", "");
    check("n", "12V\n24V", "'12V', '24V'", "");
    check("n", "=\"007\"", "'007'", "");
    check("n", "1.2.3\n2026-01-02\nEUR-5", "'1.2.3', '2026-01-02', 'EUR-5'", "");
}

#[test]
fn a_cell_that_does_not_fit_its_column_is_named() {
    check("n", "1\n2\n3 EUR", "error", "line 3 of t.csv: `3 EUR`");
    check("n", "1\non request", "1, 'on request'", "`on request`");
    check("n#", "n\n1\nask\ncall", "1, 'ask', 'call'", "`call`");
    check("n", "$1\n$2\n3 €", "1, 2, '3 €'", "`3 €`");
    check("n#", "2 kg\n3 kg\n500 g", "2, 3, '500 g'", "`500 g`");
    check("n", "2 kg\n3 kg", "'2 kg', '3 kg'", "read as strings");
    check("n", "15%\n20 %", "3/20, 1/5", "hundredths");
    check("n", "A\n#REF!", "'A', '#REF!'", "spreadsheet's error");
    check("n", "n\nn/a\n1\n2", "error", "`n/a`");
    check("a b", "X,1\nY,", "error", "?b is empty");
    check("a b", "X,n/a\nY,3\nZ,4", "'X' 'n/a', 'Y' 3, 'Z' 4", "`n/a`");
}

#[test]
fn a_header_picks_the_columns_however_it_is_spelt() {
    for header in [
        "MODEL,Unit Price",
        "model,unit_price (EUR)",
        "Model no,unitPrice",
        "Models,Price",
        "List,\n,\nmodel,unit-price",
    ] {
        check("model unit-price", &format!("{header}\nA,89.5\nB,1250"), CLEAN, "");
    }
    check("model price", ",Price [€],Note,Model\n0,89.5,,A\n1,1250,x,B", CLEAN, "");
    check("model price", "Price,Model no\n89.5,A\n1250,B", CLEAN, "`Model no` for ?model");
    check("model price", "Price,Typ\n89.5,A\n1250,B", CLEAN, "`Typ` for ?model");
    check("model price", "Artikel,Preis\nA,89.5\nB,1250", CLEAN, "taken for the header");
    check("model price", "model,price (net),price (gross)\nA,89.5,1\nB,1250,2", CLEAN, "`price (net)` for ?price");
    check("model price", "model,cost,weight\nA,1,2", "error", "no column for ?price");
    check("model colour", "Model,Farbe\nA,red", "'A' 'red'", "`Farbe` for ?colour");
    check("größe", "note,GRÖSSE\nx,1", "1", "");
    check("model price", "model,price", "", "no row follows");
}

#[test]
fn data_is_not_taken_for_a_header() {
    check("a b", "A,X\nA,B", "'A' 'X', 'A' 'B'", "");
    check("model colour", "Model S,red\nModel X,blue", "'Model S' 'red', 'Model X' 'blue'", "");
    check(
        "a b",
        "Links,Rechts\nG1,H1\nG2,H2\nG3,H3",
        "'Links' 'Rechts', 'G1' 'H1', 'G2' 'H2', 'G3' 'H3'",
        "looks like a header",
    );
}

#[test]
fn no_row_is_left_out_unannounced() {
    for (text, message) in [
        ("model,price\nA,89.5\nB,1250\nTotal,1339.5", "`Total,1339.5` is taken for a total"),
        ("model;price\nA;89,5\nSubtotal;89,5\nB;1.250\nGrand total:;1.339,50", "line 5"),
        ("model,price\nA,89.5\nB,1250\n,1339.5", "a total"),
        ("model,price\n,EUR\nA,89.5\nB,1250", "a row of units"),
        ("model,price\nA,89.5\nmodel,price\nB,1250", "the header again"),
        ("model,price\nA,89.5\nB,1250\nPrices are without tax,", "a note"),
        ("C,7\nmodel,price\nA,89.5\nB,1250", "`C,7` stands above"),
        ("Pumps,\nA,89.5\nB,1250", "a title"),
    ] {
        check("model price", text, CLEAN, message);
    }
    check("brand price", "Total,2\nShell,3", "'Total' 2, 'Shell' 3", "");
    check("brand price", "Shell,3\nTotal,2", "'Shell' 3, 'Total' 2", "read as data");
}

#[test]
fn a_row_above_the_header_is_named_unless_it_cannot_be_data() {
    check("model price", "Model no,Price\nA,5\n\nModel,Price\n101,8", "101 8", "`A,5` stands above");
    check("paint", "Primer\nPaint\nVarnish", "'Varnish'", "`Primer` stands above");
    check("price", "Prices for 2026\nprice\n5", "5", "");
    check("paint", "Primer\nPaint (white)\nPaint (black)", "'Primer', 'Paint (white)', 'Paint (black)'", "");
    check("paint", "Paint (white)\nPaint (black)", "'Paint (black)'", "taken for the header");
}

#[test]
fn only_the_first_line_announces_the_delimiter() {
    check("model price", "sep=;\nA;89,5\nB;1250", CLEAN, "");
    check("model price", "sep=1,7\nA,5\nsep=2,8", "'sep=1' 7, 'A' 5, 'sep=2' 8", "");
    check("model price", "sep=;\nA;89,5\nsep=;\nB;1250", CLEAN, "taken for a `sep=` line");
}

#[test]
fn one_variable_does_not_swallow_the_other_columns() {
    for delimiter in [",", ";", "\t", "|"] {
        check("model", &"Model (code),Note\nA,\nB,old".replace(',', delimiter), "'A', 'B'", "");
    }
    check("model", "Pump;high\nValve;low", "'Pump;high', 'Valve;low'", "`;` splits most rows");
    check("model", "model\nPump;high", "'Pump;high'", "");
    check("model", "\"Pump;high\"", "'Pump;high'", "");
    check("price", "Price (EUR, net)\n5\n7", "5, 7", "");
}

#[test]
fn cells_that_may_have_shifted_are_named() {
    check("model price", "model,price,note\nA,900,\nB,1,250,", "'A' 900, 'B' 1", "line 3 of t.csv: the row has 4");
    check("model price", "model,price,note\nB,1,250,", "'B' 1", "may have shifted");
    check("model price", "model,price\nA,89.5,\nB,1250,", CLEAN, "");
}

#[test]
fn what_only_looks_like_a_number_is_text_or_is_named() {
    check("n", "110/220\n230", "1/2, 230", "`110/220` is read as a fraction");
    check("n#", "1/2025", "1/2025", "as a fraction");
    check("n", "24/7", "24/7", "as a fraction");
    check("n#", "25/2\n3/8", "25/2, 3/8", "");
    check("n$", "110/220\n230", "'110/220', '230'", "");
    check("n", "1F-2\n2F-1", "'1F-2', '2F-1'", "");
    check("n#", "1F-2", "1/100", "with an exponent");
    check("n", "1.5D+03", "1500", "");
    check("n", "5 €-\n7 €", "-5, 7", "");
    for scaled in ["5k", "5 Mio. €", "5 T€", "5 k€", "5 CR", "5½"] {
        check("n#", scaled, "5", "a mere unit");
    }
    check("n#", "5 km", "5", "");
}

#[test]
fn a_header_that_is_one_letter_off_is_named() {
    check("model height", "Model,Weight\nA,5", "'A' 5", "`Weight` for ?height");
}

#[test]
fn space_within_quotes_is_not_dropped_unannounced() {
    check("a b", "\" A\",\" 8\"", "'A' 8", "without the space");
    check("a b", "=\" A\",\" 8\"", "' A' 8", "");
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    check("n name", "1,\"A\n2,B", "1 'A', 2 'B'", "not closed");
    check("n name", "1,\"A\n2,\"B\"", "1 'A', 2 'B'", "not closed");
    check("n name", "1,\"A\n2,B\"", "1 'A\n2,B'", "look like 2 rows");
    check("n name", "1,\"A\nB\"\n2,5\" \"\"\n3,\"\"\"C\"\", D\"", "1 'A\nB', 2 '5\" \"\"', 3 '\"C\", D'", "");
}

#[test]
fn no_text_causes_a_panic() {
    let pieces = [
        "\"", ",", ";", "\n", "1", "0", ".", "-", "é", "€", " ", "(", ")", "e", "model", "Total", "sep=", "\t", "%",
        "250",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let text: String = (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let (rows, messages) = read(["model", "model n#"][random.usize(..2)], &text);
        assert!(rows != "error" || !messages.is_empty(), "{text}");
    }
}

use num_complex::Complex64;

use super::Table;

fn read(text: &str) -> Result<Table, String> {
    let parsed = Table::parse(text, &["x", "z"], &["z_dot"], Some("x"));
    parsed.map(|(table, _)| table).map_err(|error| error.to_string())
}

#[test]
fn every_layout_gives_the_same_columns() {
    for text in [
        "x,z\n1.5,-2\n2.5,0.25\n",
        "x\tz\n1.5\t-2\n2.5\t0.25",
        "x\tz\n1.5\t\t-2\n2.5  \t0.25",
        "x\tz\n1.5\t-2\n2.5  0.25",
        "x;z\n1,5;-2\n2,5;0,25\n",
        "x\tz\n1,5\t-2\n2,5\t2,5e-1\n",
        "x,z\n\"1,5\",-2\n\"2,5\",\"0,25\"\n",
        "   x      z\n 1.5   -2.d0\n 2.5   0.25D0  \n",
        "x z\n1.5 −2\n2.5 0.250+000\n",
        "x, z,\n1.5, -2,\n2.5,\t0.25,\n",
        "\"X\",\"Z\"\n\"1.5\",\"-2\"\n\"2.5\",\"0.25\"\n",
        "# x z\n1.5,-2\n2.5,0.25\n",
        "#x, z\n1.5 -2 # first\n# a note on x and z\n2.5 0.25\n",
        "# z against x\n# x z\n# x and z are in units of M\n1.5 -2\n2.5 0.25\n",
        "Pulse z at x = 10, 2 rows\n2024\n\nx,z\n\n1.5,-2\n,\n2.5,0.25\n\n",
        "Profile z of x\n# x z\n1.5 -2\n2.5 0.25\n",
        "sep=;\nx;z\n;\n1.5;-2\n2.5;0.25\n",
        "note,z,,x\n\"a, \"\"b\"\" #1\",-2,,1.5\n5\"#2,0.25,,2.5\n",
        ",x,z\n0,1.5,-2\n1,2.5,0.25\n",
        "x z\n2.5 0.25\n1.5 -2\n",
        "# x z\n1.5 -2\n# x z\n2.5 0.25\n",
        "x Z z\n1.5 7 -2\n2.5 7 0.25\n",
    ] {
        let table = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(table.real("x"), Some(&[1.5, 2.5][..]), "{text:?}");
        assert_eq!(table.real("z"), Some(&[-2.0, 0.25][..]), "{text:?}");
        assert_eq!((table.rows(), table.real("z_dot")), (2, None));
    }
}

#[test]
fn imaginary_parts_join_their_columns() {
    let table = read("x z z_im z_dot_im\n1 2 3 4\n").unwrap();
    assert_eq!(table.complex("z"), Some(vec![Complex64::new(2.0, 3.0)]));
    assert_eq!(table.complex("z_dot"), Some(vec![Complex64::new(0.0, 4.0)]));
}

#[test]
fn names_that_differ_only_in_case_stay_apart() {
    let (table, _) = Table::parse("x K k\n1 2 3\n", &["x"], &["k", "K"], Some("x")).unwrap();
    assert_eq!((table.real("K"), table.real("k")), (Some(&[2.0][..]), Some(&[3.0][..])));
}

#[test]
fn without_an_abscissa_rows_stay_as_they_stand() {
    let (table, _) = Table::parse("x\n3\n1\n1\n2\n", &["x"], &[], None).unwrap();
    assert_eq!(table.real("x"), Some(&[3.0, 1.0, 1.0, 2.0][..]));
}

#[test]
fn an_unused_column_is_reported() {
    let (_, notes) =
        Table::parse("x z z_dto\n1 2 3\n", &["x", "z"], &["z_dot"], Some("x")).unwrap();
    assert_eq!(notes, ["the column `z_dto` is not used; did you mean `z_dot`?"]);
}

#[test]
fn tables_past_a_limit_are_refused() {
    let wide = format!("x,z{}\n", ",a".repeat(10_000));
    assert!(read(&wide).unwrap_err().contains("limit of 10000 columns"));
    let late = format!("{}x,z\n1,2\n", "# note\n".repeat(10_000));
    assert!(read(&late).unwrap_err().contains("limit of 10000 lines"));
}

#[test]
fn what_is_wrong_or_ambiguous_is_named() {
    for (text, expected) in [
        ("", "no header line names the columns x, z"),
        ("1 2\n3 4\n", "no header line"),
        ("x,z\n", "no rows"),
        ("x,psi\n1,2\n", "line 1: the header (x, psi) has no column `z`"),
        ("x,z,z\n1,2,3\n", "`z` twice"),
        ("0,1\nx,z\n1,2\n", "line 1: a row of numbers stands above the header"),
        ("x,z\n1,2\n2,nan\n", "line 3: `nan` in the column `z` is not a finite number"),
        ("x,z\n1,2\n2,\n", "line 3: the column `z` is empty"),
        ("x,z\n1,2\n#N/A,3\n", "line 3: `#N/A` in the column `x`"),
        ("x,z,note\n1,2,\"a\nb\"\n", "must not span lines"),
        ("x,z\n1,2\n2\n", "line 3: the row `2` has 1 fields"),
        ("x,z\n1,5,2,5\n", "line 2: the row `1,5,2,5` has 4 fields"),
        ("x,z\nM,1\n1,2\n", "line 2: `M` in the column `x`"),
        ("x,z\n1,2\n3,2\n2,2\n", "line 4: x = 2 follows x = 3"),
        ("x,z\n1,2\n1,3\n", "line 3: x = 1 follows x = 1"),
        ("x;z\n1.000;2,5\n", "one decimal mark"),
        (
            "x\tz\n999\t1\n1,000\t2\n",
            "line 3: the comma of `1,000` could mark decimals or thousands",
        ),
        ("# x z\n1 2\n# z x\n3 4\n", "line 3: this header contradicts"),
    ] {
        let message = read(text).expect_err(text);
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

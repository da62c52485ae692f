//! Dates, percentages, prices and thousands.

use rastrum::{CsvOptions, Data};

use super::{assert_points, assert_reads, assert_refused, columns, read};
use crate::sandbox::assert_holds;

/// From `date -u -d 2024-03-31 +%s`.
const MARCH_31: f64 = 1_711_843_200.0;
const DAY: f64 = 86_400.0;
const MARCH_1: f64 = MARCH_31 - 30.0 * DAY;
/// More rows than the layout is worked out from, in more than one block.
const MANY: usize = 30_000;

/// A table with these `cells` as x, and 1 as y.
fn table(cells: &[&str], delimiter: char) -> String {
    let rows = cells.iter().map(|cell| format!("\"{cell}\"{delimiter}1\n"));
    format!("a{delimiter}b\n") + &String::from_iter(rows)
}

fn points(values: &[f64]) -> Data {
    Data::points(Vec::from_iter(values.iter().map(|&x| [x, 1.0])))
}

#[track_caller]
fn assert_values(cells: &[&str], delimiter: char, values: &[f64]) -> String {
    assert_reads(table(cells, delimiter), &CsvOptions::default(), points(values))
}

#[track_caller]
fn assert_misfit(cells: &[&str], line: u64, cause: &str) {
    assert_refused(&table(cells, ','), &CsvOptions::default(), Some(line), cause);
}

#[test]
fn dates_are_read_as_people_write_them() {
    let days = "31 Mar 2024|Mar 31 2024|March 31st, 2024|Sun, 31-MAR-2024|31MAR2024|31. Mar. 2024|\
        2024-Mar-31|31/03/2024|3/31/2024|31.3.2024|31-03-2024|2024.03.31|2024-W13-7|2024W137|2024-091";
    let times = "20240331T143000Z|20240331T1630+0200|2024-03-31T1430|2024-03-31 2:30 PM|\
        31/Mar/2024:15:30:00 +0100|3/31/2024, 2:30:00\u{202f}pm|Sunday 31 March 2024 at 14:30 GMT";
    for (cells, seconds) in [
        (days, MARCH_31),
        (times, MARCH_31 + 52_200.0),
        ("Mar 2024|03/2024|2024 March|1 Mar 2024 12 AM|20240301T00", MARCH_1),
        ("2024-W13", MARCH_31 - 6.0 * DAY),
        ("12:30 PM", 45_000.0),
        ("12:30am", 1800.0),
    ] {
        for cell in cells.split('|') {
            assert_eq!(assert_values(&[cell], ',', &[seconds]), "");
            assert_eq!(Data::parse_value(cell), Ok(seconds));
        }
    }
    for cell in ["31 Apr 2024", "31/31/2024", "Mar 31 14:30", "24-03-31", "1 Mar 2024 13:00 PM"] {
        assert_misfit(&["1 Mar 2024", cell], 3, "`--date-format`");
    }
    assert_holds(&assert_values(&["31-Mar-24"], ',', &[MARCH_31]), &["line 2", "two digits"]);
    assert_holds(&assert_values(&["20240331"], ',', &[20_240_331.0]), &["--date-format %Y%m%d"]);
}

#[test]
fn written_dates_are_columns_like_any_other() {
    let rows = [[MARCH_1, 10.5], [MARCH_31, 12.0]];
    for text in [
        "day,price\nMar 1 2024,10.5\nMar 31 2024,12\n",
        "1 Mar 2024,10.5\n31 Mar 2024,12\n",
        "day price\n1 Mar 2024 10.5\n31 Mar 2024 00:00 12\n",
    ] {
        assert_eq!(assert_points(text, &rows), "");
    }
    let text = "day,v\n1 Mar 2024,1\n2 Mar 2024,\nFrom the archive\n";
    let warnings = assert_points(text, &[[MARCH_1, 1.0], [MARCH_1 + DAY, f64::NAN]]);
    assert_holds(&warnings, &["missing value, at line 3", "text or totals, at line 4"]);
}

#[test]
fn one_row_anywhere_settles_the_order_of_day_and_month() {
    for (count, [open, plain]) in
        [(1, ["01/03/2024", "31/03/2024"]), (MANY, ["03/01/2024", "03/31/2024"])]
    {
        let cells = [vec![open; count], vec![plain]].concat();
        assert_eq!(
            assert_values(&cells, ',', &[vec![MARCH_1; count], vec![MARCH_31]].concat()),
            ""
        );
    }
    assert_misfit(&["01/01/2024", "01/02/2024"], 3, "day or the month first");
    assert_misfit(&["13/01/2024", "01/13/2024"], 3, "another order");
    assert!(Data::parse_value("01/02/2024").is_err());
}

#[test]
fn a_date_format_reads_the_columns_that_it_fits() {
    let with = |format: &str| {
        let mut options = CsvOptions::default();
        options.date_format = Some(format.into());
        options
    };
    for (format, cell, seconds) in [
        ("%d/%m/%Y", "01/03/2024", MARCH_1),
        ("%m/%d/%y", "03/01/24", MARCH_1),
        ("%Y%m%d", "20240331", MARCH_31),
        ("%Y%m", "202403", MARCH_1),
        ("%Y, day %j", "2024, day 91", MARCH_31),
        ("%a %b %e %T%.f %z %Y", "Sun Mar 31 01:00:02.5 +0100 2024", MARCH_31 + 2.5),
        ("%Hh%M", "14h30", 52_200.0),
    ] {
        assert_eq!(assert_reads(table(&[cell], ';'), &with(format), points(&[seconds])), "");
    }
    let year = |rows: [f64; 2]| Data::points([rows]);
    assert_reads("year,n\n1971,1999\n", &with("%Y"), year([365.0 * DAY, 1999.0]));
    assert_reads("n,year\n12,1971\n", &with("%Y"), year([12.0, 365.0 * DAY]));
    assert_holds(&assert_reads("1,2\n", &with("%d/%m"), year([1.0, 2.0])), &["fits none"]);
    for (cells, line) in [(&["01/03/2024", "03/31/2024"][..], 3), (&["1 Mar 2024"], 2)] {
        assert_refused(&table(cells, ','), &with("%d/%m/%Y"), Some(line), "format `%d/%m/%Y`");
    }
    let zoned = table(&["2024-03-01 Asia/Tokyo"], ',');
    assert_refused(&zoned, &with("%F %Q"), Some(2), "as an offset");
}

#[test]
fn percent_and_currency_signs_are_passed_over() {
    for (cells, values) in [
        (["23.2%", "-4 %", "0"], [23.2, -4.0, 0.0]),
        (["5%", "23,2\u{a0}%", "+1%"], [5.0, 23.2, 1.0]),
        (["$1,200", "-$5", "($7)"], [1200.0, -5.0, -7.0]),
        (["3", "US$ -.5", "US$1,200.25"], [3.0, -0.5, 1200.25]),
        (["1.200 €", "−2,50 €", "€7"], [1200.0, -2.5, 7.0]),
        (["£1", "£2.5", "3"], [1.0, 2.5, 3.0]),
    ] {
        assert_eq!(assert_values(&cells, ',', &values), "");
    }
    assert_reads(b"a,b\n\xa35,1\n", &CsvOptions::default(), points(&[5.0]));
    assert_holds(&assert_values(&["50%", "0.5"], ',', &[50.0, 0.5]), &["no `%`", "line 3"]);
    assert_holds(&assert_values(&["1.234 €"], ',', &[1.234]), &["took decimals"]);
    assert_misfit(&["$5", "€5"], 3, "another percent or currency sign");
    for cell in ["$5%", "--$5", "$5k", "(5)"] {
        assert_misfit(&["$5", cell], 3, "is not a number");
    }
}

#[test]
fn labels_with_signs_or_months_stay_labels() {
    let rows = [[1.0, 2.0], [3.0, 4.0]];
    assert_points("share,a,b\n5%,1,2\n6%,3,4\n", &rows);
    assert_points("1 Mar 2024,1,2\n2 Mar 2024,3,4\n", &rows);
    assert_points("10%,20%\n1,2\n3,4\n", &rows);
    let text = "shop,Jan 2024,Feb 2024\nEly,$1,$2\nRye,$3,$4\n";
    assert_reads(text, &columns(&["Jan 2024"], &["Feb 2024"]), Data::points(rows));
}

#[test]
fn thousands_are_known_by_the_small_numbers_beside_them() {
    for delimiter in [',', '\t'] {
        assert_eq!(assert_values(&["1,200", "560"], delimiter, &[1200.0, 560.0]), "");
    }
    assert_holds(&assert_values(&["1,234", "5"], ',', &[1234.0, 5.0]), &["took thousands"]);
    assert_holds(&assert_values(&["1.200", "560"], ';', &[1200.0, 560.0]), &["took thousands"]);
    assert_holds(&assert_values(&["1,234", "5"], ';', &[1.234, 5.0]), &["took decimals"]);
    assert_holds(&assert_values(&["1.200", "560"], ',', &[1.2, 560.0]), &["took decimals"]);
    assert_eq!(assert_values(&["1,200", "560", "1,5"], ',', &[1.2, 560.0, 1.5]), "");
    assert_misfit(&["1,200", "5600"], 2, "decimals or thousands");
}

#[test]
fn what_settles_a_column_may_come_late() {
    for (usual, last, values) in [
        ("560", "1,200", [560.0, 1200.0]),
        ("1,200", "560", [1200.0, 560.0]),
        ("560", "1,5", [560.0, 1.5]),
        ("560", "$1,200", [560.0, 1200.0]),
    ] {
        let cells = [vec![usual; MANY], vec![last]].concat();
        let expected = [vec![values[0]; MANY], vec![values[1]]].concat();
        assert_eq!(assert_values(&cells, ',', &expected), "");
    }
    let slip = table(&[vec!["1.234"; MANY], vec!["1,5"]].concat(), ',');
    let error = read(slip, &CsvOptions::default()).unwrap_err();
    assert_holds(&error.to_string(), &["line 30002", "another decimal mark"]);
}

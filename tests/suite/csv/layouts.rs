//! Delimiters, headers, quotes and the choice of columns.

use std::io::Write;
use std::sync::Arc;

use rastrum::{CsvOptions, Data, DataKind};

use super::{assert_points, assert_reads, assert_refused, columns};
use crate::sandbox::assert_holds;

const ROWS: [[f64; 2]; 3] = [[1.5, 2.0], [3.0, 4.0], [5.0, 6.0]];

#[test]
fn a_delimiter_that_fits_the_header_wins() {
    assert_points("x,y,laps\n1.5,2,7;8;9;10\n3,4,7;8;9;10\n5,6,7;8;9;10\n", &ROWS);
    assert_points("x,y\n1 200,3 400\n", &[[1200.0, 3400.0]]);
    let text = "day,price\nBrumaire 1 2000,10.5\nBrumaire 2 2000,11\n";
    assert_refused(text, &CsvOptions::default(), Some(2), "`Brumaire 1 2000` in column `day`");
    // The first row is no header for spaces, since it is data for commas.
    assert_points("Old Mill Road,1.5,2\n7 High Street,3,4\n9 Low Street,5,6\n", &ROWS);
}

#[test]
fn first_rows_with_text_in_another_column_are_data() {
    let rows = [ROWS, ROWS].concat();
    for text in [
        "1.5,2,A1\n3,4,A2\n5,6,7\n1.5,2,8\n3,4,9\n5,6,10\n",
        "Lots\n1.5 2 B\n3 4 1\n5 6 B\n1.5 2 8\n3 4 9\n5 6 10\n",
    ] {
        assert!(!assert_points(text, &rows).contains("header"));
    }
    let text = "k1,1.5,2\nk2,3,4\n7,5,6\n8,1.5,2\n9,3,4\n10,5,6\n";
    assert_reads(text, &columns(&["2"], &["3"]), Data::points(rows));
}

#[test]
fn rows_that_may_be_data_are_not_passed_over_in_silence() {
    for (text, warning) in [
        (
            "2019,2020,all\n1.5,2,7\n3,4,7\n5,6,7\n",
            "line 1: took a row with numbers for the header",
        ),
        (
            "8,9,to,do\nx,y,z\n1.5,2,7\n3,4,7\n5,6,7\n",
            "line 1: took a row with numbers for a title",
        ),
        ("lost,8\nlost,9\n1.5,2\n3,4\n5,6\n", "line 1: took a row with numbers for a title"),
        ("x,y\n1.5,2\n#8,9\n3,4\n5,6\n", "commented out with `#`, at line 3"),
    ] {
        assert_holds(&assert_points(text, &ROWS), &[warning]);
    }
    let warnings = assert_points("town,2019,2020\nEly,1,2\n", &[[2019.0, 2020.0], [1.0, 2.0]]);
    assert_holds(&warnings, &["took years for data"]);
}

#[test]
fn row_names_need_no_name_in_the_header() {
    for text in [
        "a\tb\n1\t1.5\t2\n2\t3\t4\n3\t5\t6\n",
        "a;b\n1;1,5;2\n2;3;4\n3;5;6\n",
        "x y\n1 1.5 2\n2 3 4\nx y\n3 5 6\n",
    ] {
        assert!(!assert_points(text, &ROWS).contains("row names"));
    }
    for text in ["x\ty\nEly\t1.5\t2\nRye\t3\t4\nHull\t5\t6\n", "x,y\n4,1.5,2\n9,3,4\n2,5,6\n"] {
        assert_holds(&assert_points(text, &ROWS), &["line 1", "row names"]);
    }
    for text in ["x,y\n1,5,2\n1,7,3\n", "x,y\n1.5,2,3\n2.5,4,5\n"] {
        assert_refused(text, &CsvOptions::default(), Some(2), "3 cells where the header has 2");
    }
}

#[test]
fn stray_quotes_are_named_and_can_be_plain_text() {
    let mut literal = CsvOptions::default();
    literal.literal_quotes = true;
    for (text, kept, line) in [
        ("x\ty\tn\n1.5\t2\t\"so\n3\t4\tthen\"\n5\t6\t\n", [0, 2].as_slice(), "line 2"),
        ("n,x,y\na,1.5,2\n\",3,4\n\",5,6\n", &[0, 2], "line 3"),
        ("x,y,\"n\n1.5,2,a\n3,4,b\"\n5,6,c\n", &[2], "line 1"),
    ] {
        let kept = Vec::from_iter(kept.iter().map(|&row| ROWS[row]));
        assert_holds(&assert_points(text, &kept), &["quote", line, "`--quote none`"]);
        assert_eq!(assert_reads(text, &literal, Data::points(ROWS)), "");
    }
    let open = "x,y,n\n1.5,2,a\n3,4,\"b\n5,6,c\n";
    assert_refused(open, &CsvOptions::default(), Some(3), "`--quote none`");
    assert_reads(open, &literal, Data::points(ROWS));
    assert_eq!(assert_points("x,y,n\n1.5,2,\"two\nlines\"\n3,4,\n5,6,\n", &ROWS), "");
}

#[test]
fn a_backslash_escapes_a_quote_where_that_makes_sense_of_the_file() {
    for note in [r#""a \"b\", c""#, r#""5\"""#, r#""5\", \\""#, r#""C:\""#, r#""a\"", b""#] {
        let text = format!("n,x,y\n{note},1.5,2\n\"d\",3,4\n{note},5,6\n");
        assert_eq!(assert_points(&text, &ROWS), "");
    }
    // Past the megabyte that the layout is worked out from.
    let above = format!("{},3,4\n", "n".repeat(1000)).repeat(1100);
    let text = format!("n,x,y\n{above}\"a \\\"b\\\", c\",5,6\n");
    assert_eq!(assert_points(&text, &[vec![ROWS[1]; 1100], vec![ROWS[2]]].concat()), "");
}

#[test]
fn places_have_their_longitude_along_x() {
    let options = CsvOptions::default();
    for text in [
        "from_lat,from_lon,to_lat,to_lon\n2,1,4,3\n",
        "trip,Lat1,Lng1,Lat2,Lng2\n9,2,1,4,3\n",
        "pickupLongitude,dropoffLongitude,pickupLatitude,dropoffLatitude\n1,3,2,4\n",
    ] {
        assert_eq!(assert_reads(text, &options, Data::segments(&[[1.0, 2.0, 3.0, 4.0]])), "");
    }
    for text in ["site_lat,site_lon\n2,1\n", "Lat (°N),Long (°E)\n2,1\n", "latency,longest\n1,2\n"]
    {
        assert_eq!(assert_points(text, &[[1.0, 2.0]]), "");
    }
    assert_points("km,fare,a_lat,a_lon,b_lat,b_lon\n1,2,3,4,5,6\n", &[[1.0, 2.0]]);
    let mut points = options;
    points.kind = Some(DataKind::Points);
    assert_reads("a_lat,a_lon,b_lat,b_lon\n2,1,4,3\n", &points, Data::points([[1.0, 2.0]]));
}

#[test]
fn coordinates_that_are_left_out_earn_a_warning() {
    let segment = |text| assert_reads(text, &CsvOptions::default(), Data::segments(&[[1.0; 4]]));
    let choice =
        "of 6 columns, drew column `x0`, column `y0`, column `x1`, column `y1` as segments";
    assert_holds(&segment("x0,x1,x2,y0,y1,y2\n1,1,9,1,1,9\n"), &[choice]);
    assert_eq!(segment("x0,x1,weight,y0,y1\n1,1,9,1,1\n"), "");
    assert_holds(&assert_points("lat,lon,lat2,lon2\n2,1,4,3\n", &[[1.0, 2.0]]), &["of 4 columns"]);
    let text = "town,shire,people\nEly,Cambs,5\n";
    assert_refused(text, &CsvOptions::default(), Some(2), "the columns are town, shire, people");
}

#[test]
fn a_file_that_changes_while_it_is_read_is_an_error() {
    let grow: fn(&std::fs::File) = |mut file| file.write_all(b"5,6\n").unwrap();
    for change in [grow, |file| file.set_len(6).unwrap()] {
        let (mut file, path) = tempfile::NamedTempFile::new().unwrap().into_parts();
        file.write_all(b"x,y\n1,2\n3,4\n").unwrap();
        let mut options = CsvOptions::default();
        options.progress = Some(Arc::new(move |_, _| change(&file)));
        let error = Data::open(&path, &options).unwrap_err();
        assert_eq!(error.cause(), "the file has changed since it was opened");
        assert_eq!(error.file(), path.to_str());
    }
}

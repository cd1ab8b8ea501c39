//! Files of tables, segments, points, lines and bytes; and bounds that name a field of the answer.

use serde_json::json;

use crate::Desk;

#[test]
fn columns_are_found_by_name_or_place_in_any_dialect() {
    let desk = Desk::new();
    let spellings = [
        "0 1.5 2 1.5\n1 2 1 0\n",
        "x1,y1,x2,y2\r\n2,1.5,0,1.5\r\n1,0,1,2\r\n",
        "name;X1;X2;Y1;Y2\nroad;0;2;1,5;1,5\nwall;1;1;0;2\n",
        ",x1,y1,x2,y2\n0,0.0,1.5,2.0,1.5\n1,1.0,0.0,1.0,2.0\n",
    ];
    for text in spellings {
        desk.write("in.csv", text);
        desk.run("run segment-crossings in.csv --verify --out out.csv");
        assert_eq!(desk.read("out.csv"), "horizontal,vertical\n0,1\n", "{text}");
    }
    for text in ["R,7\nS,7\ns,7\nS,8\n", "key\ttable\n7\tS\n7\tR\n7\tS\n"] {
        desk.write("in.csv", text);
        assert_eq!(desk.json("run join-hash in.csv --verify")["answer"], json!({"matches": 2}), "{text}");
    }
}

#[test]
fn a_bad_row_is_refused_with_its_line() {
    let desk = Desk::new();
    let faults = [
        ("segment-crossings", "0,0,1,0\n0,0,1,1\n", "neither horizontal nor vertical"),
        ("segment-crossings", "0,0,1,0\n0,0,1\n", "y2 is missing"),
        ("range-kd", "1,2\n3,4,5\n", "a row holds x,y, and this one has more"),
        ("range-kd", "1,2\n3,nan\n", "y is `nan`"),
        ("range-kd", "1,2\n-9007199254740993,0\n", "cannot hold exactly"),
        ("join-hash", "R,1\nT,1\n", "must be R or S"),
        ("join-hash", "R,1\nS,-1\n", "not an unsigned"),
    ];
    for (algorithm, text, cause) in faults {
        desk.write("in.csv", text);
        desk.refuses(&format!("run {algorithm} in.csv"), 1, "in.csv, line 2: ");
        desk.refuses(&format!("run {algorithm} in.csv"), 1, cause);
    }
    desk.write("keys.txt", "5\n3\n");
    desk.refuses("run select keys.txt --param rank=2", 1, "from 0 to 1");
}

#[test]
fn lines_are_kept_as_they_are_and_stay_text() {
    let (desk, long) = (Desk::new(), "z".repeat(3 << 20));
    desk.write("in.txt", format!(" b\r\n\n{long}\n=1+1\r# a, b"));
    desk.run("run sort-strings in.txt -D 1 -B 32 -M 1024 --verify --out out.csv");
    assert!(desk.read("out.csv") == format!("line\n\"\"\n b\n\"# a, b\"\n'=1+1\n{long}\n"));
}

#[test]
fn a_text_is_its_bytes_whatever_they_look_like() {
    let desk = Desk::new();
    for (bytes, positions) in [(&b"\x1f\x8b\r\n"[..], "3\n2\n0\n1\n"), (b"\xff\xfea\0", "3\n2\n1\n0\n"), (b"", "")] {
        desk.write("in", bytes);
        desk.run("run suffix-array in --verify --out out.csv");
        assert_eq!(desk.read("out.csv"), format!("position\n{positions}"));
    }
}

#[test]
fn a_generated_file_costs_what_its_family_does() {
    let desk = Desk::new();
    let pairs = [
        ("join-hash", "tables"),
        ("segment-crossings", "segments"),
        ("range-priority", "points"),
        ("sort-strings", "strings"),
        ("suffix-array", "text"),
    ];
    for (algorithm, family) in pairs {
        desk.run(&format!("gen {family} -n 5000 --out in.txt"));
        let [read, made] = ["in.txt".into(), format!("--gen {family} -n 5000")]
            .map(|input| desk.json(&format!("run {algorithm} {input} -D 1 -B 32 -M 1024 --verify")));
        assert_eq!((&read["ios"], &read["answer"]), (&made["ios"], &made["answer"]), "{family}");
    }
}

#[test]
fn a_bound_may_name_a_field_of_the_answer() {
    let (desk, line) = (Desk::new(), "run segment-crossings --gen segments -n 2000 --bound");
    for name in ["crossings", "answer.crossings"] {
        let report = desk.json(&format!("{line} 2*{name}"));
        assert_eq!(report["bound_ios"].as_f64(), report["answer"]["crossings"].as_f64().map(|count| 2.0 * count));
    }
    desk.refuses(&format!("{line} crosings"), 2, "`crossings`");
    desk.refuses(&format!("{line} answer.none"), 1, "`answer.none`");
}

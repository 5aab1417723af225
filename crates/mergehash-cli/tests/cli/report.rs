//! `report.html` and `matrix.png`. The page itself is tested in mergehash-report.

use serde_json::Value;

use crate::support::Desk;

fn desk_with_fields() -> Desk {
    let desk = Desk::new();
    for step in 0..3 {
        let values = (0..30).map(|vertex| f64::from((vertex * (7 + step)) % 11));
        desk.write_npy(&format!("run/step_{step}.npy"), &[5, 6], values);
    }
    desk
}

fn data(desk: &Desk) -> Value {
    let page = desk.read("mergehash-out/report.html");
    let json = page.split_once("application/json\">").unwrap().1.split_once('<').unwrap().0;
    serde_json::from_str(json).unwrap()
}

#[test]
fn no_report_removes_the_report_of_an_earlier_run() {
    let desk = desk_with_fields();
    assert!(desk.succeed("compare run").stdout.contains("report.html, matrix.png"));
    assert_eq!(&std::fs::read(desk.path("mergehash-out/matrix.png")).unwrap()[1..4], b"PNG");
    assert_eq!(data(&desk)["items"][2]["picture"]["width"], 6);

    desk.succeed("compare run --no-report");
    let exists = |name: &str| desk.path("mergehash-out").join(name).exists();
    assert_eq!(["report.html", "matrix.png", "items.csv"].map(exists), [false, false, true]);
}

#[test]
fn stored_trees_are_shown_without_pictures() {
    let desk = desk_with_fields();
    desk.succeed("trees run --out trees.json");
    assert_eq!(desk.succeed("compare trees.json --method edit --quiet").stderr, "");
    let data = data(&desk);
    assert!(data["items"][0]["picture"].is_null() && data["items"][0]["branches"][1].is_array());
    assert!(data["pairs"]["collisions"].is_null() && data["pairs"]["measure"] == "edit distance");
}

#[cfg(unix)]
#[test]
fn a_shell_reads_the_command_back_as_it_was_given() {
    let (desk, name) = (desk_with_fields(), "it's $HOME <b> \"*\"");
    std::fs::rename(desk.path("run"), desk.path(name)).unwrap();
    assert!(desk.command("compare --quiet").arg(name).status().unwrap().success());
    let script = format!("printf '%s|' {}", data(&desk)["command"].as_str().unwrap());
    let mut shell = std::process::Command::new("sh");
    let words = shell.args(["-c", &script]).current_dir(desk.path("")).output().unwrap().stdout;
    assert_eq!(String::from_utf8(words).unwrap(), format!("mergehash|compare|--quiet|{name}|"));
}

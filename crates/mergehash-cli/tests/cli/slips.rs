//! Ordinary slips and ordinary files that must not give a wrong result in silence.

use serde_json::json;

use crate::support::Desk;

/// Five peaks whose heights follow `phase`, the first raised by `bump`.
fn peaks(phase: f64, bump: f64) -> impl Iterator<Item = f64> {
    (0..11_u8).map(move |x| match x {
        1 => 3.0 + bump,
        _ => f64::from(x % 2) * (2.0 + (phase + f64::from(x)).sin()),
    })
}

#[test]
fn a_trees_file_keeps_the_members_of_its_files() {
    let desk = Desk::new();
    for member in 0..8_u8 {
        let bump = if member == 3 { 9.0 } else { 0.01 * f64::from(member) };
        let steps = (0..6_u8).flat_map(|step| peaks(0.1 * f64::from(step), bump));
        desk.write_npy(&format!("runs/member_{member}.npy"), &[6, 11], steps);
    }
    desk.succeed("trees runs --steps 0 --out trees.json");
    let direct = desk.json("compare runs --steps 0 --json --no-report");
    assert_eq!(direct["odd_members"][0]["name"], "member_3.npy");
    assert_eq!(
        desk.json("compare trees.json --json --no-report")["odd_members"],
        direct["odd_members"]
    );
}

#[test]
fn trees_files_of_one_reused_output_are_told_apart() {
    let desk = Desk::new();
    for member in 0..8_u8 {
        let bump = if member == 3 { 9.0 } else { 0.01 * f64::from(member) };
        desk.write_npy("out.npy", &[11], peaks(0.0, bump));
        desk.succeed(&format!("trees out.npy --out member_{member}.json"));
    }
    assert_eq!(
        desk.json("compare member_*.json --json")["odd_members"][0]["name"],
        "member_3.json"
    );
}

#[test]
fn files_named_by_decimal_times_are_one_series_in_order() {
    let desk = Desk::new();
    for step in 0..40_u8 {
        let phase = f64::from(step) * std::f64::consts::TAU / 5.0;
        desk.write_npy(&format!("run/t_{}.npy", f64::from(step) / 8.0), &[11], peaks(phase, 0.0));
    }
    assert_eq!(desk.json("compare run --json --no-report")["periods"], json!([5]));
}

#[test]
fn trees_replace_text_but_neither_damaged_data_nor_their_input() {
    let desk = Desk::new();
    desk.write_npy("a.npy", &[11], peaks(0.0, 0.0));
    desk.write("cut.nc", b"CDF\x01\0\0");
    desk.write("trees.json", "old");
    desk.fail("trees a.npy --out cut.nc", 2, "would be overwritten");
    desk.succeed("trees a.npy --out trees.json");
    desk.fail("trees trees.json --persistence 50% --out ./trees.json", 2, "is an input");
}

#[test]
fn options_without_effect_get_a_warning() {
    let desk = Desk::new();
    desk.write_npy("a.npy", &[3, 11], (0..3_u8).flat_map(|step| peaks(step.into(), 0.0)));
    let warnings =
        |flags| desk.succeed(&format!("compare a.npy --steps 0 -q --no-report {flags}")).stderr;
    assert_eq!(warnings("--pivot fixed --method rmh"), "");
    assert_eq!(
        warnings("--pivot fixed"),
        "warning: without effect under --method sliced: --pivot\n"
    );
    desk.succeed("trees a.npy --out trees.json");
    assert!(desk.succeed("trees trees.json --var u").stderr.contains("no effect"));
}

#[test]
fn a_smooth_field_that_is_near_to_all_noisy_ones_gets_a_warning() {
    let desk = Desk::new();
    // Each item has one peak at a height that no other has, but for the first, which has none.
    let item = |n: u8| {
        let level = 10.0 * f64::from(n);
        [0.0, 1000.0, level, level + f64::from(n.min(1)), 0.0]
    };
    desk.write_npy("a.npy", &[40, 5], (0..40).flat_map(item));
    let run = desk.succeed("compare a.npy --steps 0 --persistence 0 -q --no-report");
    assert!(run.stderr.contains("dim_0=0] is the nearest of 39 of the 40"), "{run:?}");
}

#[test]
fn exact_methods_refuse_values_that_single_precision_would_lose() {
    let desk = Desk::new();
    for scale in [1e33, 1e-50] {
        desk.write_npy(
            "a.npy",
            &[2, 11],
            (0..2_u8).flat_map(|n| peaks(n.into(), 0.0)).map(|v| v * scale),
        );
        desk.fail("compare a.npy --steps 0 --method edit", 1, "the values of a.npy");
    }
}

#[test]
fn evaluate_takes_the_papers_bands_and_loses_no_folder() {
    let desk = Desk::new();
    for (folder, bump) in [("hot", 5.0), ("cold", 0.0)] {
        for n in 0..3_u8 {
            desk.write_npy(
                &format!("{folder}/out/{n}.npy"),
                &[11],
                peaks(0.1 * f64::from(n), bump),
            );
        }
    }
    let scores = desk.json("evaluate hot cold --hashes 80 --rows 2 --json --classes");
    assert_eq!(scores["methods"][0]["nearest_neighbor_accuracy"], 1.0);
    desk.fail("evaluate --classes hot cold", 2, "put --classes after the inputs");
}

#[test]
fn an_archive_keeps_prefixed_copies_and_notices_an_overwritten_file() {
    let desk = Desk::new();
    for (file, phase) in [("r1/g.npy", 0.0), ("r2/g.npy", 1.0)] {
        desk.write_npy(file, &[11], peaks(phase, 0.0));
    }
    desk.succeed("archive add p.mha r1/g.npy --prefix a/");
    desk.succeed("archive add p.mha r1/g.npy --prefix b/");
    assert_eq!(desk.json("archive add q.mha p.mha --hashes 64 --json")["items"], 2);
    assert_eq!(desk.json("archive merge z.mha q.mha --json")["items"], 2);

    desk.succeed("archive add r.mha r1/g.npy r2/g.npy");
    desk.succeed("archive add one.mha r1/g.npy --like r.mha");
    assert_eq!(desk.json("archive add both.mha one.mha r.mha --json")["items"], 2);
    desk.write_npy("r1/g.npy", &[11], peaks(2.0, 0.0));
    desk.fail("archive add r.mha r1/g.npy", 1, "a different item named r1/g.npy");
}

//! Asking for plans, and handing them over.

use streamcode_stream::{Decoder, Options, Plan};

use crate::support::{MESSAGE_BYTES, Scratch, TERMS, number_after};

#[test]
fn a_plan_describes_the_stream_that_is_written() {
    let scratch = Scratch::encoded(TERMS);
    let command = format!("streamcode plan --size {MESSAGE_BYTES} {TERMS}");
    let (json, text) =
        (scratch.ok(&format!("{command} --json")).json(), scratch.ok(&command).text());
    let stream_bytes = scratch.read("stream").len();
    assert_eq!(json["ticket"], scratch.ticket());
    assert_eq!(json["stream_bytes"], stream_bytes);
    assert_eq!(json["budget_flips"], stream_bytes * 8 / 50);
    assert!(json["memory_bytes"].as_u64().unwrap() <= 6 * 1024);
    assert_eq!(json["budget_flips"], number_after(&text, "Survives    "));
    for fact in ["times the message", "Failure", "First byte", "Proved", &scratch.ticket()] {
        assert!(text.contains(fact), "{fact} in\n{text}");
    }
    assert!(!text.contains("exceeds"));
    let tiny = scratch.ok(&format!("streamcode plan --size 10 {TERMS}"));
    assert!(tiny.text().contains("exceeds the message"));
}

#[test]
fn a_plan_states_its_work_and_warns_if_it_is_slow() {
    let scratch = Scratch::new();
    for (tolerance, is_slow) in [("0.1%", false), ("3%", true)] {
        let command = format!("streamcode plan --size 64KiB --memory 1MiB --tolerate {tolerance}");
        let (text, json) = (scratch.ok(&command), scratch.ok(&format!("{command} --json")));
        let work = json.json()["work_per_byte"].as_f64().unwrap();
        let stated = number_after(&text.text(), "Work        about ") as f64;
        assert!(work <= stated && stated <= 1.1 * work + 1.0, "{stated} for {work}");
        for run in [text, json] {
            assert_eq!(run.stderr.contains("this plan is slow"), is_slow, "{}", run.stderr);
        }
    }
    let command = "streamcode plan --size 3 --memory 64KiB --tolerate 5% --code reed-muller";
    assert!(!scratch.ok(command).text().contains("Work"));
    assert!(scratch.ok(&format!("{command} --json")).json()["work_per_byte"].is_null());
}

#[test]
fn an_impossible_plan_names_remedies_that_work() {
    let scratch = Scratch::new();
    let plan = |flags: &str| format!("streamcode plan --size 1M {flags}");
    let refusal = scratch.refuses(&plan("--memory 2k --tolerate 5%"), "no plan fits").stderr;
    let least = number_after(&refusal, "would work is ");
    scratch.ok(&plan(&format!("--memory {least} --tolerate 5%")));
    let refusal = scratch.refuses(&plan("--memory 64k --tolerate 30%"), "greatest").stderr;
    let greatest = refusal.split_whitespace().last().unwrap();
    scratch.ok(&plan(&format!("--memory 64k --tolerate {greatest}")));
}

#[test]
fn bad_numbers_are_refused_with_the_cause() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--size 99999999999999999999 --memory 64k --tolerate 1%", "past the limit"),
        ("--size 2T --memory 64k --tolerate 1%", "past the limit"),
        ("--size -1 --memory 64k --tolerate 1%", "expected a size"),
        ("--size 1k --memory 64q --tolerate 1%", "the unit"),
        ("--size 1k --memory 0 --tolerate 1%", "least memory"),
        ("--size 1k --memory 64k --tolerate 5", "% sign"),
        ("--size 1k --memory 64k --tolerate -1%", "between 0 and 1"),
        ("--size 1k --memory 64k --tolerate NaN", "between 0 and 1"),
        ("--size 1k --memory 64k --tolerate 0,5%", "point for decimals"),
        ("--size 1k --memory 64k", "--tolerate"),
        ("--size 1k --memory 64k --flips 1k", "whole number"),
        ("--size 1k --memory 64k --flips 9 --burst 9", "cannot be used with"),
        ("--size 1k --memory 64k --expansion 0.9", "at least 1"),
        ("--size 1k --memory 64k --expansion inf", "at least 1"),
        ("--size 1k --memory 64k --expansion 1", "no stream is as short"),
        ("--size 1k --memory 4k --burst 1P", "the most found"),
        ("--size 1k --memory 64k --tolerate 1% --format 4", "possible values"),
        ("--size 1k --memory 64k --lose 1% --format 1", "cannot be used with"),
    ] {
        scratch.refuses(&format!("streamcode plan {flags}"), cause);
    }
}

#[test]
fn a_plan_file_may_be_saved_in_any_usual_way() {
    let scratch = Scratch::encoded(TERMS);
    let ticket = scratch.ticket();
    let marked = format!("\u{feff}\r\n{ticket}\r\n\r\n");
    let saved =
        |flag| scratch.ok(&format!("streamcode plan --size {MESSAGE_BYTES} {TERMS} {flag}"));
    let files: [Vec<u8>; 9] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ticket.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        format!("\n\n  {}\t\n", ticket.to_uppercase()).into(),
        format!("# was sc1-product\n“{ticket}”\n").into(),
        saved("").stdout,
        saved("--json").stdout,
    ];
    for file in files {
        scratch.write("stream.plan", &file);
        scratch.ok("streamcode decode stream -o - | cmp message");
    }
    scratch.ok(&format!("streamcode decode stream -o - --plan {ticket} | cmp message"));
    scratch.ok("streamcode decode stream -o - --plan - < stream.plan | cmp message");
}

#[test]
fn what_is_no_plan_is_refused_with_the_cause() {
    let scratch = Scratch::encoded(TERMS);
    let ticket = scratch.ticket();
    let mistyped = ticket.replace("n20001", "n20007");
    scratch.write("mistyped", mistyped.as_bytes());
    scratch.write("two", format!("{ticket}\n{mistyped}").as_bytes());
    for (plan, cause) in [
        (mistyped.as_str(), "mistyped"),
        (&ticket[..ticket.len() - 1], "cut short"),
        (&ticket.repeat(9), "not a ticket"),
        ("mistyped", "checksum"),
        ("two", "several"),
        ("message", "no ticket"),
        ("/dev/null", "no ticket"),
        ("stream", "longer than"),
        ("/dev/zero", "longer than"),
        (".", "directory"),
        ("absent", "neither a file nor a ticket"),
    ] {
        scratch.refuses(&format!("streamcode decode stream -o copy --plan {plan}"), cause);
    }
    scratch.refuses("streamcode decode message -o copy", "no plan at `message.plan`");
    scratch.refuses("streamcode decode - -o copy < stream", "needs --plan");
    scratch.refuses("streamcode decode - -o copy --plan - < stream", "already in use");
}

#[test]
fn the_encoder_takes_a_plan_or_terms_for_the_right_length() {
    let scratch = Scratch::encoded(TERMS);
    scratch.ok("streamcode encode message -o stream --plan stream.plan
                streamcode encode message -o again --plan stream.plan
                cmp stream again && cmp stream.plan again.plan");
    scratch.refuses("streamcode encode message -o out", "--memory");
    scratch.refuses("streamcode encode message -o out --plan stream.plan --for linear", "cannot");
    let encode = "streamcode encode - -o out --plan stream.plan";
    scratch.refuses(&format!("echo hi | {encode}"), "has 3 bytes, but the plan is for 20001");
    scratch.refuses(&format!("{encode} < /dev/zero"), "more than 20001 bytes");
}

#[test]
fn a_stream_past_four_gibibytes_needs_force() {
    let scratch = Scratch::new();
    scratch.write("message", &vec![0; 4 << 20]);
    let encode = "streamcode encode message --memory 128k --tolerate 10%";
    scratch.refuses(&format!("{encode} -o stream"), "--force");
    let forced = scratch.ends(&format!("{encode} -o - --force | head -c 9"), 0, "GiB");
    assert_eq!(forced.stdout.len(), 9);
    scratch
        .refuses("streamcode encode /dev/zero -o stream --memory 512k --tolerate 10%", "--force");
}

#[test]
fn a_plan_says_when_it_is_an_ordinary_block_code() {
    let scratch = Scratch::new();
    let says_so =
        |terms| scratch.ok(&format!("streamcode plan {terms}")).text().contains("block code");
    assert!(says_so("--size 1k --memory 64k --tolerate 0.01%"));
    assert!(says_so("--size 16M --memory 256k --tolerate 0.01% --format 1"));
    assert!(!says_so("--size 1k --memory 64k --tolerate 0.01% --for linear"));
    assert!(!says_so("--size 1M --memory 64k --tolerate 5%"));
}

#[test]
fn a_c_header_sizes_the_buffer_and_is_a_plan_file() {
    let scratch = Scratch::encoded(TERMS);
    scratch.ok(&format!(
        "streamcode plan --size {MESSAGE_BYTES} {TERMS} --c-header > plan.h
         streamcode decode stream -o - --plan plan.h | cmp message"
    ));
    let header = String::from_utf8(scratch.read("plan.h")).unwrap();
    assert!(header.contains(&format!("#define STREAMCODE_TICKET \"{}\"\n", scratch.ticket())));
    let plan: Plan = scratch.ticket().parse().unwrap();
    let needed = Decoder::buffer_bytes(&plan, &Options::default()).unwrap();
    assert_eq!(number_after(&header, "#define STREAMCODE_BUFFER_BYTES "), needed as u64);
    let reed_muller = "--size 10 --memory 4M --tolerate 5% --code reed-muller";
    scratch.refuses(&format!("streamcode plan {reed_muller} --c-header"), "fixed buffer");
}

#[test]
fn an_unknown_cap_on_the_instructions_is_refused() {
    let scratch = Scratch::encoded(TERMS);
    let decode = "streamcode decode stream -o -";
    scratch.refuses(&format!("STREAMCODE_SIMD=avx3 {decode}"), "STREAMCODE_SIMD");
    scratch.ok(&format!("STREAMCODE_SIMD=Portable {decode} | cmp message"));
}

#[test]
fn a_budget_may_be_flips_a_burst_or_a_length() {
    let scratch = Scratch::encoded("--memory 6k --burst 500");
    let mut stream = scratch.read("stream");
    stream[1000..1500].iter_mut().for_each(|byte| *byte = !*byte);
    scratch.write("stream", &stream);
    scratch.ok("streamcode decode stream -o - | cmp message");

    let plan = |budget: &str| {
        scratch
            .ok(&format!("streamcode plan --size {MESSAGE_BYTES} --memory 6k {budget} --json"))
            .json()
    };
    assert_eq!(plan("--flips 4,000")["ticket"], scratch.ticket());
    let [short, long] = ["--expansion 2.5", "--expansion 10x"].map(plan);
    assert!(short["expansion"].as_f64() <= Some(2.5) && long["expansion"].as_f64() <= Some(10.0));
    assert!(short["tolerance"].as_f64() < long["tolerance"].as_f64());
}

#[test]
fn either_format_may_be_asked_for() {
    for format in [1, 2] {
        let scratch = Scratch::encoded(&format!("{TERMS} --format {format}"));
        assert!(scratch.ticket().starts_with(&format!("sc{format}-")));
        scratch.ok("streamcode decode stream -o - | cmp message");
    }
}

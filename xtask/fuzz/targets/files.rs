//! The records of a stream of files, and the names in them.

#![no_main]

#[path = "../../../crates/cli/src/tree/message.rs"]
#[expect(dead_code, reason = "the rest serves the sender")]
mod message;
#[path = "../../../crates/cli/src/tree/name.rs"]
#[expect(dead_code, reason = "the rest serves the sender")]
mod name;

use std::path::Component;

use message::{Entry, Message};

libfuzzer_sys::fuzz_target!(|record: &[u8]| {
    let Some(message) = Message::read(record) else { return };
    assert_eq!(message.to_bytes(), record);
    let (Message::Start(entry) | Message::Reminder(entry)) = message else { return };
    assert_eq!(Entry::nanoseconds(entry.time()), entry.modified);
    assert!(!entry.name.to_string().contains(char::is_control));
    if let Ok(path) = entry.name.to_path() {
        // The path is the name unchanged, and each of its parts goes one folder down.
        assert_eq!(path.as_os_str().as_encoded_bytes(), entry.name.0);
        assert!(path.components().all(|part| matches!(part, Component::Normal(_))));
        assert_eq!(path.components().count(), entry.name.0.split(|&byte| byte == b'/').count());
    }
});

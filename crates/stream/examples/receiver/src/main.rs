//! A plotter that obeys a jammed command stream as it arrives, in one fixed buffer.
//!
//! It has no heap and no standard library. Only [`board`] knows that it runs on a Linux host.
//! `cargo xtask firmware` builds it, attacks it and measures it.

#![no_std]
#![no_main]

mod board;

use streamcode_stream::{Decoder, Options, Plan, Progress};

/// The ticket does not depend on the commands, so it can be fixed when the firmware is built.
const TICKET: &str = include_str!("../commands.plan");
/// The memory that the plan was made for.
const BUFFER_BYTES: usize = 4096;

#[derive(Default)]
struct Plotter {
    x: i32,
    y: i32,
    command: [u8; 3],
    received: usize,
}

impl Plotter {
    /// A command is three bytes: the pen, down if odd, then signed steps right and up.
    fn obey(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.command[self.received] = byte;
            self.received = (self.received + 1) % self.command.len();
            if self.received == 0 {
                let [pen, right, up] = self.command;
                self.x += i32::from(right as i8);
                self.y += i32::from(up as i8);
                let verb = if pen % 2 == 1 { "draw" } else { "move" };
                _ = writeln!(board::Port::MOTORS, "{verb} {} {}", self.x, self.y);
            }
        }
    }
}

fn receive(buffer: &mut [u8; BUFFER_BYTES]) -> Result<(), &'static str> {
    let plan: Plan = TICKET.parse().map_err(|_| "the ticket is wrong")?;
    let mut decoder = Decoder::in_buffer(&plan, &Options::default(), &mut board::Noise, buffer)
        .map_err(|_| "the buffer is too small")?;
    let (mut plotter, mut packet) = (Plotter::default(), [0; 64]);
    // A byte that reaches the sink is final, so the plotter can act on it at once.
    while let Some(bytes) = board::listen(&mut packet) {
        if decoder.push(bytes, |commands| plotter.obey(commands)) != Ok(Progress::More) {
            break;
        }
    }
    match decoder.finish(|commands| plotter.obey(commands)) {
        Ok(report) if !report.beyond_budget => Ok(()),
        _ => Err("the stream was cut short or damaged beyond its budget"),
    }
}

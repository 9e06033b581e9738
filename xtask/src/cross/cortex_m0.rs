//! The receiver of bare packets on an emulated Cortex-M0 with 16 KiB of RAM.

use anyhow::Result;
use streamcode_adversary::loss::Attack;

use super::board::{Board, CORTEX_M0};
use super::flash;
use super::tools::Tools;
use super::updates::{self, Broadcast};

const PROGRAM: &str = "small_update";

pub(super) fn run(tools: &Tools) -> Result<()> {
    let board = Board::build(tools, CORTEX_M0)?;
    let broadcast = Broadcast::new(PROGRAM, 1)?;
    board
        .device(PROGRAM)?
        .receive(&broadcast.heard_under(Some(Attack::Worst)), &broadcast.image)?;
    let size = flash::of_program(&board.program(PROGRAM))?;
    println!("\nOn an emulated Cortex-M0:\n");
    println!("`{PROGRAM}`: {} bytes of flash, {} of static RAM.", size.flash, size.ram);
    println!("{}", updates::cut_at_random(&board, PROGRAM)?);
    Ok(())
}

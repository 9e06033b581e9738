//! The whole experiment: the attack, its trials, and two controls, a clean and a noisy stream.

use rand::SeedableRng;
use rand::seq::index;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::outcome::Outcome;
use super::settings::Settings;
use super::strategy::Strategy;
use crate::jam::Jammer;
use crate::trial::Trial;
use crate::victim::{Error, Victim, decode};

/// Attacks `victim`, and runs the trials on the attacked stream and on random noise of its weight.
pub fn attack<V: Victim>(victim: &V, settings: &Settings) -> Result<Outcome, Error> {
    attack_with_progress(victim, settings, |_, _| {})
}

/// The same as [`attack`], but tells `progress` the stages done and the stages in all, first at the
/// start and then after each stage. A stage is a few passes over the stream, such as one trial.
pub fn attack_with_progress<V: Victim>(
    victim: &V,
    settings: &Settings,
    mut progress: impl FnMut(u64, u64),
) -> Result<Outcome, Error> {
    let stages = Strategy::stages(settings) + u64::from(settings.trials);
    let mut done = 0;
    progress(done, stages);
    let mut stage_done = || {
        done += 1;
        progress(done, stages);
    };
    let strategy = Strategy::find_in_stages(victim, settings, &mut stage_done)?;
    let message = strategy.message();
    let blocks = strategy.blocks();
    let mut outcome = Outcome {
        message_bytes: message.len() as u64,
        memory_bytes: victim.memory_bytes(),
        stream_bytes: strategy.clean.len() as u64,
        channel: settings.channel,
        packet_bytes: strategy.cut.packet_bytes as u64,
        tolerance: settings.tolerance,
        step_bytes: strategy.cut.step as u64,
        blocks: blocks.len() as u64,
        covered_blocks: blocks.iter().filter(|block| block.is_covered).count() as u64,
        added_blocks: blocks.iter().filter(|block| block.is_added).count() as u64,
        budget_bits: strategy.bill.budget,
        needed_bits: strategy.bill.needed,
        spent_bits: strategy.bill.spent,
        trials: settings.trials,
        victim_failures: 0,
        overtakes: 0,
        noise_failures: 0,
        decodes_clean: decode(victim, &strategy.clean, settings.trial_seed(0))? == message,
    };
    for trial in 0..settings.trials {
        let mut first_passed = None;
        let attacked = strategy.trial(victim, trial, |read, written| {
            let barrier = strategy.barrier(read);
            if written >= barrier {
                first_passed.get_or_insert(barrier);
            }
        })?;
        // Passing an interval with a wrong byte is a failure, and no counterexample to the proof.
        let has_overtaken = first_passed.is_some_and(|end| attacked[..end] == message[..end]);
        outcome.overtakes += u32::from(has_overtaken);
        outcome.victim_failures += u32::from(attacked != message);

        let control = if outcome.loses_packets() { survives_random_loss } else { survives_noise };
        outcome.noise_failures += u32::from(!control(victim, &strategy, settings, trial)?);
        stage_done();
    }
    Ok(outcome)
}

/// Whether the victim decodes when as many bits as the attack spent are flipped at random.
fn survives_noise<V: Victim>(
    victim: &V,
    strategy: &Strategy,
    settings: &Settings,
    trial: u32,
) -> Result<bool, Error> {
    let stream_bytes = strategy.clean.len() as u64;
    let mut noise = Jammer::noise(stream_bytes, strategy.bill.spent, settings.sample_seed(trial))?;
    let stream = noise.over(&strategy.clean[..]);
    let seed = settings.trial_seed(trial);
    Ok(Trial::new(strategy.message()).run_victim(stream, victim, seed)?.is_exact)
}

/// Whether the victim decodes when as many packets as the attack deleted are lost at random.
fn survives_random_loss<V: Victim>(
    victim: &V,
    strategy: &Strategy,
    settings: &Settings,
    trial: u32,
) -> Result<bool, Error> {
    let zeros = vec![0; strategy.cut.packet_bytes];
    let packets = strategy.clean.chunks(zeros.len());
    let losses = (strategy.bill.spent / 8).div_ceil(zeros.len() as u64) as usize;
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(settings.sample_seed(trial));
    let mut is_lost = vec![false; packets.len()];
    for packet in index::sample(rng, packets.len(), losses) {
        is_lost[packet] = true;
    }

    let mut state = victim.start(settings.trial_seed(trial)).map_err(Error::Victim)?;
    let mut output = Vec::new();
    for (packet, is_lost) in packets.zip(is_lost) {
        if is_lost {
            V::push_erased(&mut state, &zeros[..packet.len()], &mut output);
        } else {
            V::push(&mut state, packet, &mut output);
        }
    }
    V::finish(&mut state, &mut output);
    Ok(output == strategy.message())
}

//! The block code and the carousel of a link that loses packets.
//!
//! A packet plan of width 1 is an ordinary Reed–Solomon block code. So both baselines run on the
//! packet code's own sender and receiver, and pay for the same frames.

use std::fmt;

use streamcode_stream::packet::{Loss, Plan, Receiver, Request, Shape};

use crate::victim::{Error, Kind, Victim, VictimError};

/// A block has at most one packet for each point of the field.
const LONGEST_BLOCK: u64 = 1 << 16;
/// A carousel is hardest to defeat with the fewest laps, and the rest of its length spent on check
/// packets.
const CAROUSEL_LAPS: u64 = 2;

/// A Reed–Solomon code on each block of packets, sent once or as a carousel. A carousel's receiver
/// keeps what it has of the block that it needs, and waits for the next lap.
///
/// ```
/// use streamcode_adversary::baseline::{Kind, PacketBaseline};
/// use streamcode_adversary::trial::Trial;
/// use streamcode_stream::packet::{Loss, Plan, Request};
///
/// let message = vec![7; 200_000];
/// let request = Request::new(Some(200_000), 16 << 10).with_loss(Loss::Share("10%".parse()?));
/// let plan = Plan::new(&request.with_packet_bytes(222))?;
/// let blocks = PacketBaseline::beside(Kind::Blocks, &plan)?;
///
/// let losses = blocks.aimed_losses(plan.budget_packets());
/// assert!(!Trial::new(&message).run_packets(blocks.plan(), blocks.laps(), losses)?.is_exact);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketBaseline {
    plan: Plan,
    laps: u64,
}

impl PacketBaseline {
    /// The blocks or the carousel that takes the most losses to defeat, within a finite plan's
    /// memory, length and size of packet.
    pub fn beside(kind: Kind, plan: &Plan) -> Result<Self, Error> {
        if plan.frame_code().is_some() {
            return Err(Error::Setting("the baselines of packets have no coded frames"));
        }
        // Only a request for long packets gets frames that state their plan.
        let longest =
            if plan.needs_ticket() { plan.packet_bytes() } else { Plan::MAX_PACKET_BYTES };
        let request = Request::new(plan.message_bytes(), plan.memory_bytes())
            .with_packet_bytes(longest)
            .with_format(plan.format())
            .with_keyed(plan.is_keyed())
            .with_bare(plan.is_bare());
        let stream_bytes = plan.stream_bytes().unwrap_or(0);
        let longest = Outline::new(kind, &request, plan.packet_bytes())?.and_then(|outline| {
            let length = stream_bytes / (outline.blocks() * outline.laps * outline.packet_bytes);
            outline.with_length(length.min(LONGEST_BLOCK))
        });
        longest.ok_or(Error::NoRoom { kind, memory_bytes: plan.memory_bytes(), stream_bytes })
    }

    /// The shortest that survives a request's aimed loss, in its memory and size of packet. There
    /// is none once the share that is lost is as much as one block.
    pub fn shortest(kind: Kind, request: &Request) -> Result<Option<Self>, Error> {
        let Some(outline) = Outline::new(kind, request, request.packet_bytes)? else {
            return Ok(None);
        };
        let (Loss::Share(share), 0) = (request.loss, request.random_loss.billionths()) else {
            return Err(Error::Setting("a baseline is planned for a share of aimed loss alone"));
        };
        let survives = |length: &u64| {
            let packets = outline.laps * outline.blocks() * length;
            let losses_to_defeat = outline.laps * (length - outline.need + 1);
            share.fraction() * (packets as f64) < losses_to_defeat as f64
        };
        let length = (outline.need..=LONGEST_BLOCK).find(survives);
        Ok(length.and_then(|length| outline.with_length(length)))
    }

    /// The plan of one lap.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How many times the stream is sent.
    pub fn laps(&self) -> u64 {
        self.laps
    }

    /// The length of all the laps.
    pub fn stream_bytes(&self) -> u64 {
        self.laps * self.plan.stream_bytes().unwrap_or(0)
    }

    /// Whether each packet is lost, in an attack that takes at most `budget`. In every lap, the
    /// middle block loses one packet more than it can spare.
    pub fn aimed_losses(&self, budget: u64) -> impl Iterator<Item = bool> + use<> {
        let lap = self.plan.packets().unwrap_or(0);
        let first = self.plan.words().unwrap_or(0) / 2 * self.plan.delay_packets();
        let wanted = first..=first + self.plan.budget_packets();
        let mut left = budget;
        (0..self.laps * lap).map(move |packet| {
            let is_lost = left > 0 && wanted.contains(&(packet % lap));
            left -= u64::from(is_lost);
            is_lost
        })
    }
}

/// A block code with everything chosen but the length of a block.
#[derive(Clone, Copy)]
struct Outline {
    /// Names the kind of frame.
    request: Request,
    message_bytes: u64,
    packet_bytes: u64,
    payload_bytes: u64,
    /// The packets of the message in a block.
    need: u64,
    laps: u64,
}

impl Outline {
    /// The fewest blocks that fit the memory, cut evenly, if any do.
    fn new(kind: Kind, request: &Request, packet_bytes: u64) -> Result<Option<Self>, Error> {
        let laps = match kind {
            Kind::Blocks => 1,
            Kind::Carousel => CAROUSEL_LAPS,
            _ => return Err(Error::Setting("the baselines of packets are blocks and a carousel")),
        };
        let Some(message_bytes) = request.message_bytes else {
            return Err(Error::Setting("an endless stream has no length to compare at"));
        };
        // A frame's header grows with the numbers that it states, so leave room for long blocks.
        let need = (request.memory_bytes.min(message_bytes) / packet_bytes).clamp(1, LONGEST_BLOCK);
        let has_room = |&payload_bytes: &u64| {
            let plan =
                Plan::with_shape(request, Shape::new(need, payload_bytes, need, 4 * need, 1));
            plan.is_ok_and(|plan| plan.packet_bytes() <= packet_bytes)
        };
        let Some(payload_bytes) = (1..=packet_bytes).rev().find(has_room) else { return Ok(None) };
        let with_need = |need| Self {
            request: *request,
            message_bytes,
            packet_bytes,
            payload_bytes,
            need,
            laps,
        };
        let fits = |outline: &Self| {
            let unprotected = outline.with_length(outline.need);
            unprotected.is_some_and(|blocks| blocks.plan.memory_bytes() <= request.memory_bytes)
        };
        let most = request.memory_bytes.checked_div(payload_bytes).unwrap_or(0).min(LONGEST_BLOCK);
        let Some(largest) = (1..=most).rev().map(with_need).find(fits) else { return Ok(None) };
        Ok(Some(with_need(message_bytes.div_ceil(largest.blocks() * payload_bytes).max(1))))
    }

    fn blocks(&self) -> u64 {
        self.message_bytes.div_ceil(self.need * self.payload_bytes).max(1)
    }

    /// The code whose blocks have `length` packets, if that is a code.
    fn with_length(&self, length: u64) -> Option<PacketBaseline> {
        let shape = Shape::new(self.need, self.payload_bytes, self.need, length, 1);
        Some(PacketBaseline { plan: Plan::with_shape(&self.request, shape).ok()?, laps: self.laps })
    }
}

impl fmt::Display for PacketBaseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shape = self.plan.shape();
        let blocks = self.plan.words().unwrap_or(0);
        write!(f, "{blocks} × Reed–Solomon [{},{}]", shape.step, shape.need)?;
        if self.laps > 1 { write!(f, ", sent {} times", self.laps) } else { Ok(()) }
    }
}

impl Victim for PacketBaseline {
    type State = Receiver<'static>;

    fn message_bytes(&self) -> u64 {
        Victim::message_bytes(&self.plan)
    }

    fn memory_bytes(&self) -> u64 {
        self.plan.memory_bytes()
    }

    fn packet_bytes(&self) -> usize {
        Victim::packet_bytes(&self.plan)
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        Ok(self.plan.encode(message)?.repeat(self.laps as usize))
    }

    fn start(&self, seed: u64) -> Result<Self::State, VictimError> {
        self.plan.start(seed)
    }

    fn push(state: &mut Self::State, input: &[u8], output: &mut Vec<u8>) {
        Plan::push(state, input, output);
    }

    fn push_erased(state: &mut Self::State, zeros: &[u8], output: &mut Vec<u8>) {
        Plan::push_erased(state, zeros, output);
    }
}

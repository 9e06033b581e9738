//! Receives one file over UDP, with no plan: `receive_udp 0.0.0.0:9000 > copy.bin`.

use std::error::Error;
use std::io::{self, Write};
use std::net::UdpSocket;
use std::time::{Duration, Instant};

use streamcode_stream::Progress;
use streamcode_stream::packet::{Event, Listener, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let socket = UdpSocket::bind(std::env::args().nth(1).ok_or("give an address to listen on")?)?;
    eprintln!("listening on udp://{}", socket.local_addr()?);
    // The listener's clock must run while the link is silent, to give up on missing packets.
    socket.set_read_timeout(Some(Duration::from_millis(50)))?;
    let mut listener = Listener::new(&Options::new().with_reorder(256))?;
    let (start, mut datagram, mut output) = (Instant::now(), [0; 65_536], Vec::new());
    loop {
        let mut keep = |event: Event<'_>| {
            if let Event::Data { bytes, .. } = event {
                output.extend_from_slice(bytes);
            }
        };
        let mut progress = listener.tick(start.elapsed(), &mut keep);
        if let Ok(length) = socket.recv(&mut datagram) {
            progress = listener.push_datagram(&datagram[..length], &mut keep);
        }
        io::stdout().write_all(&std::mem::take(&mut output))?;
        if progress? == Progress::Done {
            return Ok(io::stdout().flush()?);
        }
    }
}

//! A whole batch in one system call and one trip through the network stack: Linux's UDP
//! segmentation and receive offloads, GSO and GRO. Other systems move a datagram at a time.

#[cfg(target_os = "linux")]
pub(super) use linux::{can_segment, merge_arrivals, receive, send};
#[cfg(not(target_os = "linux"))]
pub(super) use other::{can_segment, merge_arrivals, receive, send};

#[cfg(target_os = "linux")]
mod linux {
    use std::env;
    use std::io::{self, IoSlice, IoSliceMut};
    use std::net::{SocketAddr, UdpSocket};
    use std::os::fd::AsRawFd;

    use nix::sys::socket::{
        ControlMessage, ControlMessageOwned, MsgFlags, SockaddrStorage, getsockopt, recvmsg,
        sendmsg, setsockopt, sockopt,
    };

    use crate::link::batch::Batch;

    fn is_wanted() -> bool {
        env::var_os("STREAMCODE_NO_OFFLOAD").is_none_or(|value| value.is_empty())
    }

    /// Linux before 4.18 ignores a request to segment, and would send a batch as one datagram.
    pub(crate) fn can_segment(socket: &UdpSocket) -> bool {
        is_wanted() && getsockopt(socket, sockopt::UdpGsoSegment).is_ok()
    }

    /// Sends `bytes` as datagrams of `stride` bytes: all of them, or on an error none.
    pub(crate) fn send(
        socket: &UdpSocket,
        bytes: &[u8],
        stride: u16,
        target: SocketAddr,
    ) -> io::Result<()> {
        let (bytes, control) = ([IoSlice::new(bytes)], [ControlMessage::UdpGsoSegments(&stride)]);
        let target = SockaddrStorage::from(target);
        sendmsg(socket.as_raw_fd(), &bytes, &control, MsgFlags::empty(), Some(&target))?;
        Ok(())
    }

    /// Lets [`receive`] give several datagrams. A kernel that refuses gives them one by one.
    pub(crate) fn merge_arrivals(socket: &UdpSocket) {
        let _ = setsockopt(socket, sockopt::UdpGroSegment, &is_wanted());
    }

    /// Waits for the first datagram only. `buffer` must hold 64 KiB.
    pub(crate) fn receive(socket: &UdpSocket, buffer: &mut [u8]) -> io::Result<Batch> {
        let (mut slices, mut control) = ([IoSliceMut::new(buffer)], nix::cmsg_space!(i32));
        let message =
            recvmsg::<()>(socket.as_raw_fd(), &mut slices, Some(&mut control), MsgFlags::empty())?;
        let length = message.bytes;
        let stride = message.cmsgs()?.find_map(|control| match control {
            ControlMessageOwned::UdpGroSegments(stride) => usize::try_from(stride).ok(),
            _ => None,
        });
        Ok(Batch::cut(&buffer[..length], stride.unwrap_or(length)))
    }
}

#[cfg(not(target_os = "linux"))]
mod other {
    use std::io;
    use std::net::{SocketAddr, UdpSocket};

    use crate::link::batch::Batch;

    pub(crate) fn can_segment(_: &UdpSocket) -> bool {
        false
    }

    pub(crate) fn send(_: &UdpSocket, _: &[u8], _: u16, _: SocketAddr) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(crate) fn merge_arrivals(_: &UdpSocket) {}

    pub(crate) fn receive(socket: &UdpSocket, buffer: &mut [u8]) -> io::Result<Batch> {
        socket.recv(buffer).map(|length| Batch::cut(&buffer[..length], length))
    }
}

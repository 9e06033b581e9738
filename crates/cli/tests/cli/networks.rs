//! UDP between hosts: interfaces, firewalls, routes and MTUs, in network namespaces.

use std::thread;
use std::time::Duration;

use crate::frames::LOSSY;
use crate::namespace::{Host, has_firewalls, has_networks};
use crate::support::{MESSAGE_BYTES, Running, Scratch, random_bytes, wait_until};

/// A folder with two different files of one length, `one` and `two`.
fn two_files() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("one", &random_bytes(MESSAGE_BYTES, 1));
    scratch.write("two", &random_bytes(MESSAGE_BYTES, 2));
    scratch
}

fn send(host: &Host<'_>, file: &str, to: &str) {
    host.ok(&format!("streamcode encode {file} -o {to} {LOSSY}"));
}

/// Repeats the file `one` until it is dropped.
fn carousel(host: &Host<'_>, to: &str) -> Running {
    host.start(&format!("encode one -o {to} {LOSSY} --repeat forever --rate 500k"))
}

/// Waits for a `receiver` that writes `output`, which must equal `file`.
#[track_caller]
fn delivers(scratch: &Scratch, receiver: Running, file: &str, output: &str) {
    receiver.ends(0, "");
    scratch.ok(&format!("cmp {file} {output}; rm {output}"));
}

#[test]
fn a_receiver_hears_only_its_own_interface() {
    if !has_networks() {
        return;
    }
    let scratch = two_files();
    let [first, second, station] = [(); 3].map(|()| Host::new(&scratch));
    first.connect(&station, "net1", 1);
    second.connect(&station, "net2", 2);
    // Both networks also use one subnet, as two diodes with factory settings do.
    first.ok("ip address add 10.0.9.1/24 broadcast + dev net1");
    second.ok("ip address add 10.0.9.2/24 broadcast + dev net2");
    station.ok("ip address add 10.0.9.3/24 broadcast + dev net1
        ip address add 10.0.9.4/24 broadcast + dev net2
        for filter in /proc/sys/net/ipv4/conf/*/rp_filter; do echo 0 > $filter; done
        ip route add 239.0.0.0/8 dev net2
        ip route add multicast ff15::/16 dev net2 table local");
    for (host, on_net2) in [
        ("239.1.2.3", "--interface net2"),
        ("239.1.2.3", ""),
        ("[ff15::1]", "--interface net2"),
        ("[ff15::1]", ""),
        ("255.255.255.255", "--interface 10.0.2.2"),
        ("10.0.9.255", "--interface net2"),
    ] {
        let address = format!("udp://{host}:9000");
        let hears_first = station.listen(&format!("{address} -o copy1 --interface net1"));
        let hears_second = station.listen(&format!("{address} -o copy2 {on_net2}"));
        send(&first, "one", &format!("{address} --interface net1"));
        delivers(&scratch, hears_first, "one", "copy1");
        send(&second, "two", &format!("{address} --interface net2"));
        delivers(&scratch, hears_second, "two", "copy2");
    }
}

#[test]
fn a_sender_uses_only_its_own_interface() {
    if !has_networks() {
        return;
    }
    let scratch = two_files();
    let [sender, first, second] = [(); 3].map(|()| Host::new(&scratch));
    // One subnet and one address on both interfaces, so that only the name tells them apart.
    sender.connect(&first, "net1", 1);
    sender.connect(&second, "net2", 1);
    for host in ["239.1.2.3", "[ff15::1]", "255.255.255.255", "10.0.1.255"] {
        let address = format!("udp://{host}:9000");
        let hears_one = first.listen(&format!("{address} -o copy1 --interface net1"));
        let hears_two = second.listen(&format!("{address} -o copy2 --interface net2"));
        send(&sender, "two", &format!("{address} --interface net2"));
        send(&sender, "one", &format!("{address} --interface net1"));
        delivers(&scratch, hears_one, "one", "copy1");
        delivers(&scratch, hears_two, "two", "copy2");
    }
}

#[test]
fn a_refused_datagram_is_fatal_at_first_and_only_loss_later() {
    if !has_firewalls() {
        return;
    }
    let scratch = two_files();
    let [sender, station] = [(); 2].map(|()| Host::new(&scratch));
    sender.connect(&station, "net", 1);
    let firewall = "nft add table inet t
        nft add chain inet t out { type filter hook output priority 0 \\; }
        nft add rule inet t out udp dport 9000 drop";
    let route = |kind| format!("ip route add {kind} 10.0.1.2");
    for (block, unblock, cause) in [
        (firewall.to_owned(), "nft delete table inet t", "not permitted"),
        (route("blackhole"), "ip route delete 10.0.1.2", "Invalid argument"),
        (route("prohibit"), "ip route delete 10.0.1.2", "Permission denied"),
        (route("unreachable"), "ip route delete 10.0.1.2", "No route to host"),
    ] {
        let address = "udp://10.0.1.2:9000";
        let receives = || {
            delivers(&scratch, station.listen(&format!("{address} -o copy")), "one", "copy");
        };
        let running = carousel(&sender, address);
        receives();
        sender.ok(&block);
        wait_until(|| running.said().contains(cause));
        assert!(running.said().contains("are being lost"), "{}", running.said());
        sender.refuses(&format!("streamcode encode one -o {address} {LOSSY}"), cause);
        sender.ok(unblock);
        receives();
        assert_eq!(running.said().matches("warning").count(), 1);
    }
}

#[test]
fn both_ends_survive_an_interface_that_is_removed_and_comes_back() {
    if !has_networks() {
        return;
    }
    let scratch = two_files();
    let [sender, station] = [(); 2].map(|()| Host::new(&scratch));
    let plug = || {
        sender.plug(&station, "usb");
        // The addresses come late, as from DHCP, so the commands also see the bare interface.
        thread::sleep(Duration::from_millis(400));
        assert!(!sender.ok("ip neighbour show nud all").text().contains("10.0.1.255"));
        sender.configure(&station, "usb", 1);
        station.ok("ip address add fe80::2/64 dev usb nodad; ip route add 239.9.0.0/16 dev usb");
    };
    // The host, the sender's flags and the receiver's.
    let links = [
        ("239.1.2.3", "--interface usb", "--interface usb"),
        ("239.1.2.4", "--interface 10.0.1.1", "--interface 10.0.1.2"),
        ("239.9.2.3", "--interface usb", ""),
        ("10.0.1.1@232.1.2.3", "", "--interface usb"),
        ("[ff15::1]", "--interface usb", "--interface usb"),
        ("[ff02::99%usb]", "", ""),
        ("[fe80::2%usb]", "", ""),
        ("255.255.255.255", "--interface usb", "--interface usb"),
        ("10.0.1.255", "--interface usb", "--interface usb"),
        ("10.0.1.2", "", ""),
    ];
    let send_all = |port: u16| {
        links.map(|(host, flags, _)| carousel(&sender, &format!("udp://{host}:{port} {flags}")))
    };
    let listen_all = |port: u16| {
        links.map(|(host, _, flags)| {
            let output = format!("copy-{port}-{}", host.replace(['[', ']'], ""));
            (station.listen(&format!("udp://{host}:{port} -o {output} {flags}")), output)
        })
    };
    let all_deliver = |receivers: [(Running, String); 10]| {
        for (receiver, output) in receivers {
            delivers(&scratch, receiver, "one", &output);
        }
    };

    plug();
    let old_senders = send_all(9000);
    all_deliver(listen_all(9000));
    let old_receivers = listen_all(9001);
    sender.ok("ip link delete usb");
    wait_until(|| old_senders.iter().all(|old| old.said().contains("are being lost")));
    wait_until(|| old_receivers[0].0.said().contains("lost the interface `usb`"));
    plug();
    all_deliver(listen_all(9000));
    drop(old_senders);
    let _new_senders = send_all(9001);
    all_deliver(old_receivers);
}

#[test]
fn an_unconfigured_port_carries_a_file() {
    if !has_networks() {
        return;
    }
    let scratch = two_files();
    let [sender, station] = [(); 2].map(|()| Host::new(&scratch));
    sender.plug(&station, "diode");
    station.ok("for filter in /proc/sys/net/ipv4/conf/*/rp_filter; do echo 0 > $filter; done");
    let crosses = |address: &str| {
        let receiver = station.listen(&format!("{address} -o copy"));
        send(&sender, "one", address);
        delivers(&scratch, receiver, "one", "copy");
    };
    crosses("udp://[ff15::1]:9000 --interface diode");
    crosses("udp://[ff15::1%diode]:9000");
    crosses("udp://[ff02::1%diode]:9000");
    crosses("udp://255.255.255.255:9000 --interface diode");

    let group = "udp://239.1.2.3:9000 --interface diode";
    sender.refuses(&format!("streamcode encode one -o {group} {LOSSY}"), "has no IPv4 address");
    sender.ok("ip address add 10.0.1.1/24 dev diode");
    // The receiver's interface needs no address at all.
    station.ok("ip address flush dev diode");
    crosses(group);
    station.refuses("streamcode decode udp://[ff15::1%absent]:9000 -o copy", "no interface");
}

#[test]
fn a_source_specific_receiver_ignores_other_sources() {
    if !has_networks() {
        return;
    }
    let scratch = two_files();
    let [sender, station] = [(); 2].map(|()| Host::new(&scratch));
    sender.connect(&station, "net", 1);
    sender.ok("ip address add 10.0.1.7/24 dev net; ip address add fd00:1::7/64 dev net nodad");
    for (wanted, other, group) in
        [("10.0.1.7", "10.0.1.1", "232.1.2.3"), ("[fd00:1::7]", "[fd00:1::1]", "[ff35::1]")]
    {
        let channel = |source| format!("udp://{source}@{group}:9000");
        let choosy = station.listen(&format!("{} -o copy1 --interface net", channel(wanted)));
        let any_source = station.listen(&format!("udp://{group}:9000 -o copy2 --interface net"));
        send(&sender, "two", &channel(other));
        delivers(&scratch, any_source, "two", "copy2");
        send(&sender, "one", &channel(wanted));
        delivers(&scratch, choosy, "one", "copy1");
        let foreign = format!("streamcode encode one -o {} {LOSSY}", channel(wanted));
        station.refuses(&foreign, "not an address of this machine");
    }
}

#[test]
fn frames_leave_in_batches_only_where_that_loses_none() {
    if !has_firewalls() {
        return;
    }
    let scratch = two_files();
    let [sender, station] = [(); 2].map(|()| Host::new(&scratch));
    sender.connect(&station, "net", 1);
    station.ok("ip address add 10.0.2.2/32 dev net; ip address add fd00:2::2/128 dev net nodad");
    sender.ok("ip route add default via 10.0.1.2; ip route add default via fd00:1::2");
    // A firewall sees a batch as one long packet.
    let firewall = "nft flush ruleset; nft add table inet t
        nft add chain inet t out { type filter hook output priority 0 \\; }
        nft add rule inet t out udp dport 9000 meta length gt 4100 counter";
    for (host, packet, setting, is_batched) in [
        ("10.0.1.2", 1200, "", true),
        ("[fd00:2::2]", 1200, "", true),
        ("10.0.1.2", 1200, "STREAMCODE_NO_OFFLOAD=1", false),
        // A router may fragment these.
        ("10.0.2.2", 1200, "", false),
        // The kernel refuses to segment at more than the MTU.
        ("10.0.1.2", 4000, "", false),
        ("[fd00:1::2]", 4000, "", false),
    ] {
        sender.ok(firewall);
        let receiver = station.listen("udp://:9000 -o copy");
        sender.ok(&format!(
            "{setting} streamcode encode one -o udp://{host}:9000 --memory 64k --lose 10% \
             --packet {packet}"
        ));
        wait_until(|| receiver.said().contains("packets received"));
        assert!(receiver.said().contains(" 0 lost"), "{}", receiver.said());
        delivers(&scratch, receiver, "one", "copy");
        let counted = sender.ok("nft list ruleset").text();
        assert_eq!(!counted.contains("packets 0 "), is_batched, "{host} {packet} {setting}");
    }
}

#[test]
fn frames_cross_a_hop_with_a_small_mtu_and_no_icmp() {
    if !has_firewalls() {
        return;
    }
    let scratch = two_files();
    let [sender, router, station] = [(); 3].map(|()| Host::new(&scratch));
    sender.connect(&router, "near", 1);
    router.connect(&station, "far", 2);
    sender.ok("ip route add default via 10.0.1.2");
    station.ok("ip route add default via 10.0.2.1");
    router.ok("echo 1 > /proc/sys/net/ipv4/ip_forward
        ip link set far mtu 1000
        nft add table ip t
        nft add chain ip t out { type filter hook output priority 0 \\; }
        nft add rule ip t out ip protocol icmp drop");
    let receiver = station.listen("udp://:9000 -o copy");
    let terms = "--size 20001 --memory 64k --lose 10% --packet 1200";
    let plan = scratch.ok(&format!("streamcode plan {terms} --json")).json();
    assert!(plan["packet_bytes"].as_u64().unwrap() > 1000);
    sender.ok(&format!("streamcode encode one -o udp://10.0.2.2:9000 {terms}"));
    delivers(&scratch, receiver, "one", "copy");
}

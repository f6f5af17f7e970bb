/** Loaded first in a process and its threads: any attempt to connect, send or look up a name is printed, and fails. */
import dgram from 'node:dgram';
import dns from 'node:dns';
import { writeSync } from 'node:fs';
import net from 'node:net';

function refuse() {
  writeSync(2, 'The network was used.\n');
  throw new Error('The network was used.');
}

net.Socket.prototype.connect = dgram.Socket.prototype.send = dns.lookup = dns.promises.lookup = refuse;

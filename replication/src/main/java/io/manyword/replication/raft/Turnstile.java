package io.manyword.replication.raft;

import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/**
 * Lets entries, snapshots and requests for votes reach Ratis one at a time, and each only when the log is ready for it. Ratis
 * checks an append under its lock, but makes it outside, and writes it later still. A message that comes in between finds a log
 * that is about to change.
 */
final class Turnstile {
    private final LedgerMachine machine;
    private RaftServer.@Nullable Division division;

    Turnstile(LedgerMachine machine) {
        this.machine = machine;
    }

    /** No entry or snapshot passes before this. */
    synchronized void open(RaftServer.Division started) {
        division = started;
    }

    synchronized void pass(Runnable delivery) {
        delivery.run();
    }

    /**
     * Ratis acknowledges at once the entries that it has already, so those must be on disk first. A node that still leads may add
     * its own after this look, and their flush would pass for the one that ends a rewrite.
     */
    synchronized boolean tryToPass(AppendEntriesRequestProto append, Runnable delivery) {
        RaftServer.Division server = division;
        if (server == null) {
            return false;
        }
        if (heeds(server, append.getServerRequest(), append.getLeaderTerm())) {
            RaftLog log = server.getRaftLog();
            boolean overlaps = append.getEntries(0).getIndex() < log.getNextIndex();
            if (server.getInfo().isLeader() || machine.isRewriting || (overlaps && !isWritten(log))) {
                return false;
            }
        }
        delivery.run();
        return true;
    }

    /**
     * A snapshot makes Ratis drop the writes that are waiting, and never answer for them. A node that still leads may add more,
     * so the snapshot waits until that has stepped down.
     */
    synchronized boolean tryToPass(InstallSnapshotRequestProto snapshot, Runnable delivery) {
        RaftServer.Division server = division;
        if (server == null) {
            return false;
        }
        if (snapshot.hasSnapshotChunk() && heeds(server, snapshot.getServerRequest(), snapshot.getLeaderTerm())) {
            if (server.getInfo().isLeader() || !isWritten(server.getRaftLog()) || isInstalling(server)) {
                return false;
            }
            settleOverlap(server, TermIndex.valueOf(snapshot.getSnapshotChunk().getTermIndex()));
        }
        delivery.run();
        return true;
    }

    /** Ratis refuses any other message without a look at its log. */
    private static boolean heeds(RaftServer.Division server, RaftRpcRequestProto request, long term) {
        return server.getInfo().isAlive()
                && request.getRaftGroupId()
                        .getId()
                        .equals(server.getMemberId().getGroupId().toByteString())
                && term >= server.getInfo().getCurrentTerm();
    }

    private boolean isWritten(RaftLog log) {
        return !machine.isRewriting && !awaitsFlush(log);
    }

    static boolean awaitsFlush(RaftLog log) {
        return log.getFlushIndex() < log.getNextIndex() - 1;
    }

    /** A snapshot empties the log at once, but leaves the closing of its last file among the writes that the next would drop. */
    private boolean isInstalling(RaftServer.Division server) {
        return !machine.isRunning()
                || (server.getRaftLog().getLastEntryTermIndex() == null
                        && LogFiles.hasOpenSegment(server.getRaftStorage().getStorageDir()));
    }

    /**
     * Ratis installs a snapshot properly only over a log that ends before it. It would keep a longer one, with any entries in it
     * that the group has replaced, and lose count of what it has written.
     */
    private void settleOverlap(RaftServer.Division server, TermIndex committed) {
        RaftLog log = server.getRaftLog();
        TermIndex own = log.getTermIndex(committed.getIndex());
        if (own == null || own.getIndex() <= log.getLastCommittedIndex()) {
            return;
        }
        if (own.equals(committed)) {
            // The log is the leader's up to there, so Ratis can answer that it needs no snapshot.
            log.updateCommitIndex(own.getIndex(), server.getInfo().getCurrentTerm(), false);
        } else {
            // Another entry is committed in its place, so neither it nor any after it ever will be.
            log.truncate(own.getIndex()).join();
            machine.isRewriting = false;
        }
    }
}

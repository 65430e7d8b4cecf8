package io.manyword.replication.node;

import io.manyword.memory.Blanks;
import io.manyword.memory.Uninterruptibly;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Request;
import io.manyword.storage.replica.CopyFile;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Fetches a copy of another member's store, and puts it in the place of this node's. */
record Rebuilder(Setup setup, RaftGroupId group, LocalStore local, BooleanSupplier isCalledAway) {
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /**
     * Asks the leader first, since the primary's store is the one that counts.
     *
     * @param index of the log, which the copy must have followed
     * @return why no member gave a copy, or null if the store has been replaced
     */
    @Nullable
    String tryToRebuild(GroupLog log, long index) throws IOException {
        Path download = setup.directory().resolve("incoming.copy");
        Peer leader = log.leader();
        long led = log.ledTerm();
        // A node that is elected meanwhile must pass the lead on first, or its group would wait for the whole copy.
        BooleanSupplier givesUp =
                () -> isCalledAway.getAsBoolean() || (log.ledTerm() != GroupLog.NO_TERM && log.ledTerm() != led);
        List<Peer> sources = setup.othersOf(log.members()).stream()
                .sorted(Comparator.comparing(peer -> !peer.equals(leader)))
                .toList();
        List<String> failures = new ArrayList<>();
        for (Peer source : sources) {
            try {
                fetch(source, Math.max(index, log.snapshotIndex()), download, givesUp);
            } catch (IOException e) {
                Files.deleteIfExists(download);
                failures.add(source.id() + ": " + Failure.rootMessage(e));
                continue;
            }
            long bytes = Files.size(download);
            local.replaceWith(download);
            setup.log(
                    Level.INFO, "has replaced its store with a copy from " + source.id() + ", of " + bytes + " bytes.");
            return null;
        }
        return sources.isEmpty() ? "the group has no other member" : String.join("; ", failures);
    }

    /** Whether the stores of a majority have followed the log to that index, although this one's has not. */
    boolean isSafeElsewhere(GroupLog log, long index) {
        List<Peer> voters = log.members().stream().filter(Peer::votes).toList();
        long holders = Line.reportsOf(setup.transport(), group, setup.othersOf(voters)).values().stream()
                .filter(report -> report.isSound() && report.followed() >= index)
                .count();
        return 2 * holders > voters.size();
    }

    private void fetch(Peer source, long index, Path download, BooleanSupplier givesUp) throws IOException {
        try (Line line = new Line(setup.transport(), group, source, Line.SHORT.multipliedBy(2))) {
            Request wish = new Request(Request.Type.COPY, setup.self().id(), index, 0);
            ByteBuffer offer = ask(line, wish, givesUp).asReadOnlyByteBuffer();
            while (offer.getLong(0) == 0) {
                Uninterruptibly.parkNanos(POLL_NANOS);
                offer = ask(line, wish, givesUp).asReadOnlyByteBuffer();
            }
            Files.deleteIfExists(download);
            Blanks.createPrivate(download);
            try (FileOutputStream out = new FileOutputStream(download.toFile())) {
                for (long offset = 0; offset < offer.getLong(Long.BYTES); ) {
                    ByteString chunk = ask(
                            line,
                            new Request(Request.Type.CHUNK, setup.self().id(), offer.getLong(0), offset),
                            givesUp);
                    chunk.writeTo(out);
                    offset += chunk.size();
                }
                out.getFD().sync();
            }
        }
        new CopyFile(download).check();
    }

    private static ByteString ask(Line line, Request request, BooleanSupplier givesUp) throws IOException {
        if (givesUp.getAsBoolean()) {
            throw new IOException("the node is stopping, has been elected, or gets no log");
        }
        return line.ask(request);
    }
}

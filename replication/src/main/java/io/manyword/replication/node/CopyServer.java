package io.manyword.replication.node;

import io.manyword.memory.Blanks;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Request;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.replica.CopyFile;
import io.manyword.storage.replica.Member;
import io.manyword.storage.role.RoleWords;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.jspecify.annotations.Nullable;

/** Makes copies of a node's store for its peers, one at a time, and hands them out in chunks. Any thread may use it. */
final class CopyServer implements Closeable {
    private static final int CHUNK_BYTES = 1 << 20;

    /** A copy is deleted when nobody has asked for it for this long. */
    private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Setup setup;
    private final LocalStore local;
    private final Path path;
    private volatile long lastAsked;
    private volatile boolean closed;

    /** Completes with the index of the log that the copy has followed. Null if there is no copy. */
    private @Nullable CompletableFuture<Long> making;

    private long token;

    /** The members that have been given the token. One that asks again needs a newer copy. */
    private final Set<String> served = new HashSet<>();

    CopyServer(Setup setup, LocalStore local) throws IOException {
        this.setup = setup;
        this.local = local;
        path = setup.directory().resolve("outgoing.copy");
        Files.deleteIfExists(path);
    }

    /** The token and the size of a copy that has followed the log to that index, or zeros while it is being made. */
    synchronized ByteString offer(String asker, long index) throws IOException {
        Member member = local.member();
        if (member.words.standing() == RoleWords.Standing.CONDEMNED
                || !member.ledger().isFounded()
                || member.ledger().index() < index) {
            throw new IOException("its store is not far enough");
        }
        boolean isInUse = System.nanoTime() - lastAsked < TimeUnit.SECONDS.toNanos(1);
        if (making != null && making.isCompletedExceptionally()) {
            CompletableFuture<Long> failed = making;
            discard();
            failed.join();
        } else if (making != null && making.isDone() && (making.join() < index || served.contains(asker))) {
            if (isInUse) {
                return Request.numbers(0, 0);
            }
            discard();
        }
        lastAsked = System.nanoTime();
        if (making == null) {
            token = ThreadLocalRandom.current().nextLong() | 1;
            making = CompletableFuture.supplyAsync(() -> make(member), task -> Threads.start("copier", task));
        }
        if (!making.isDone() || making.isCompletedExceptionally()) {
            return Request.numbers(0, 0);
        }
        served.add(asker);
        return Request.numbers(token, Files.size(path));
    }

    synchronized ByteString chunk(long askedToken, long offset) throws IOException {
        if (making == null || !making.isDone() || askedToken != token) {
            throw new IOException("its copy has expired");
        }
        lastAsked = System.nanoTime();
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            if (offset < 0 || offset >= file.length()) {
                throw new IOException("its copy has no byte " + offset);
            }
            byte[] bytes = new byte[(int) Math.min(CHUNK_BYTES, file.length() - offset)];
            file.seek(offset);
            file.readFully(bytes);
            return UnsafeByteOperations.unsafeWrap(bytes);
        }
    }

    synchronized void discardIfIdle() throws IOException {
        if (making != null && making.isDone() && isIdle()) {
            discard();
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        Files.deleteIfExists(path);
    }

    private boolean isIdle() {
        return System.nanoTime() - lastAsked > IDLE_NANOS;
    }

    private void discard() throws IOException {
        making = null;
        served.clear();
        Files.deleteIfExists(path);
    }

    private long make(Member member) {
        try {
            Blanks.createPrivate(path);
            long index = new CopyFile(path)
                    .write(member, () -> closed || isIdle() || member.words.standing() != RoleWords.Standing.PRIMARY);
            if (index < 0) {
                throw new IllegalStateException(
                        "its store has commits that are not confirmed, or its role changed meanwhile");
            }
            return index;
        } catch (IOException | UncheckedIOException e) {
            setup.log(
                    Level.WARNING,
                    "cannot write " + path + " for another member: " + Failure.rootMessage(e)
                            + ". It needs as much room as the store.");
            throw new CompletionException(e);
        }
    }
}

package io.manyword.memory;

import static io.manyword.memory.MappedRegion.PAGE_BYTES;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.agrona.BitUtil;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * An open file that several processes grow at once, without a lock.
 *
 * <p>It grows only by appending zeros. That allocates the blocks, so a full disk fails here and not at a later page
 * fault. And an append lands at the end however long its process was paused, where a positioned write or a new length
 * would destroy what others have stored since. Racing growers overshoot by at most a page each.
 */
final class GrowableFile implements AutoCloseable {
    private static final long MAX_HEADROOM_BYTES = 64L * PAGE_BYTES;

    private final Path path;
    private final FileIdentity identity;
    private final FileChannel channel;
    private final @Nullable FileChannel appender;

    private GrowableFile(Path path, FileIdentity identity, FileChannel channel, @Nullable FileChannel appender) {
        this.path = path;
        this.identity = identity;
        this.channel = channel;
        this.appender = appender;
    }

    static GrowableFile open(Path path, boolean readOnly) {
        FileChannel channel = null;
        FileChannel appender = null;
        try {
            if (!readOnly) {
                // On an overlay the first open for writing copies the file up, which may change its identity.
                FileChannel.open(path, StandardOpenOption.WRITE).close();
            }
            FileIdentity identity = FileIdentity.of(path);
            if (readOnly) {
                channel = FileChannel.open(path, StandardOpenOption.READ);
            } else {
                channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
                appender = FileChannel.open(path, StandardOpenOption.APPEND);
            }
            if (!identity.equals(FileIdentity.of(path))) {
                throw new RefusedFileException(path + " was replaced while it was being opened. Open it again.");
            }
            return new GrowableFile(path, identity, channel, appender);
        } catch (IOException e) {
            CloseHelper.quietCloseAll(channel, appender);
            throw new UncheckedIOException(e);
        }
    }

    Path path() {
        return path;
    }

    FileIdentity identity() {
        return identity;
    }

    boolean readOnly() {
        return appender == null;
    }

    long length() {
        return Uninterruptibly.call(channel::size);
    }

    /** The range must exist: mapping past the end would set the file's length. */
    MappedByteBuffer map(long position, int bytes) {
        MapMode mode = readOnly() ? MapMode.READ_ONLY : MapMode.READ_WRITE;
        return Uninterruptibly.call(() -> channel.map(mode, position, bytes));
    }

    void force() {
        Uninterruptibly.call(() -> {
            channel.force(false);
            return channel;
        });
    }

    void growTo(long size) {
        long required = BitUtil.align(size, PAGE_BYTES);
        if (length() < required) {
            SlowEvent event = new SlowEvent(SlowEvent.Kind.GROWTH, path);
            event.finish("to " + Uninterruptibly.call(() -> appendZeros(required)) + " bytes");
        }
    }

    @Override
    public void close() {
        CloseHelper.closeAll(channel, appender);
    }

    private long appendZeros(long required) throws IOException {
        long length = channel.size();
        if (length >= required) {
            return length;
        }
        if (appender == null) {
            throw new IllegalStateException(path + " is open read-only, so it cannot grow.");
        }
        // Asked first because a failed attempt would fill the disk, and a shared file cannot safely be cut back.
        long free = FileProblems.freeBytes(path);
        if (required - length > free) {
            throw outOfSpace(required - length, "the disk is full", null);
        }
        // Headroom keeps the number of mappings small when a file grows in many little steps.
        long headroom = Math.min(Math.min(length / 16, MAX_HEADROOM_BYTES), free / 2) & -PAGE_BYTES;
        long target = Math.max(required, (length & -PAGE_BYTES) + headroom);
        ByteBuffer zeros = ByteBuffer.allocate(PAGE_BYTES);
        try {
            while (length < target) {
                appender.write(zeros.clear().limit((int) Math.min(target - length, PAGE_BYTES)));
                length = channel.size();
            }
        } catch (IOException e) {
            if (channel.size() < required) {
                if (!FileProblems.isOutOfSpace(e, path)) {
                    throw new UncheckedIOException(path + " cannot grow: " + FileProblems.explain(e, path), e);
                }
                throw outOfSpace(required - channel.size(), String.valueOf(e.getMessage()), e);
            }
        }
        return length;
    }

    private OutOfSpaceException outOfSpace(long needed, String reason, @Nullable IOException cause) {
        long free = FileProblems.freeBytes(path);
        return new OutOfSpaceException(
                path + " cannot grow (" + reason + "): " + needed + " more bytes are needed"
                        + (free == FileProblems.UNKNOWN ? "" : " and " + free + " are free")
                        + ". " + (cause == null ? FileProblems.FREE_SPACE : FileProblems.remedyForSpace(cause)),
                cause);
    }
}

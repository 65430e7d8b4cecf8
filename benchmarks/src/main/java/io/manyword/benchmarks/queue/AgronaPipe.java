package io.manyword.benchmarks.queue;

import java.nio.MappedByteBuffer;
import java.nio.file.Path;
import org.agrona.BufferUtil;
import org.agrona.IoUtil;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.MessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.ManyToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/** Messages are written and read where they lie, with no copy. */
final class AgronaPipe implements Pipe, MessageHandler {
    private static final int TYPE = 1;
    private static final int MESSAGE_BYTES = 2 * Long.BYTES;

    /** A message and its header take 24 bytes, and the size must be a power of two. */
    private static final int RING_BYTES = 32 * CAPACITY;

    private final MappedByteBuffer mapping;
    private final UnsafeBuffer buffer;
    private final ManyToOneRingBuffer ring;
    private long sum;

    AgronaPipe(Path file) {
        mapping = IoUtil.mapNewFile(file.toFile(), RING_BYTES + RingBufferDescriptor.TRAILER_LENGTH);
        buffer = new UnsafeBuffer(mapping);
        ring = new ManyToOneRingBuffer(buffer);
    }

    @Override
    public boolean offer(long id, long amount) {
        int index = ring.tryClaim(TYPE, MESSAGE_BYTES);
        if (index < 0) {
            return false;
        }
        buffer.putLong(index, id);
        buffer.putLong(index + Long.BYTES, amount);
        ring.commit(index);
        return true;
    }

    @Override
    public long poll() {
        if (ring.read(this, 1) == 1) {
            return sum;
        }
        // At the end of the ring, the first read finds only padding.
        return ring.read(this, 1) == 1 ? sum : EMPTY;
    }

    @Override
    public void onMessage(int type, MutableDirectBuffer source, int index, int length) {
        sum = source.getLong(index) + source.getLong(index + Long.BYTES);
    }

    @Override
    public void close() {
        BufferUtil.free(mapping);
    }
}

package io.manyword.engine.multiwriter;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import org.agrona.BitUtil;

/**
 * An atomic, wait-free register with one writer, from reads and writes: the handshake and copy buffers of Peterson,
 * "Concurrent Reading While Writing", over a double buffer. It holds a head of 63 bits and a body of any length.
 *
 * <pre>
 * head word: the head, and in the lowest bit which buffer has the body; then the two buffers
 * for each reader, from a new line: its request bit, the writer's answer bit, and a copy of head and body
 * </pre>
 *
 * <p>A reader makes its request differ from the answer, then copies the buffer that the head word names. Before the
 * writer fills a buffer it serves every open request with a copy. So a reader whose request is still open at the end
 * has an intact body, and any other has been given one that was current when the answer was written, which is during
 * its read.
 *
 * <p>Neither side remembers anything between calls, and a write takes effect with its last step. So the successor of a
 * dead writer or reader has nothing to repair.
 */
final class PhysicalRegister {
    private static final int LINE_BYTES = 64;
    private static final int REQUEST = 0;
    private static final int ANSWER = 8;
    private static final int COPIED_HEAD = 16;
    private static final int COPIED_BODY = 24;

    final long offset;

    private final Region region;
    private final int readers;
    private final int words;
    private final long mailboxes;
    private final long mailboxBytes;

    /** @param readers how many may read the body; anybody may read the head */
    PhysicalRegister(Region region, long offset, int readers, int words) {
        this.region = region;
        this.offset = offset;
        this.readers = readers;
        this.words = words;
        mailboxes = offset + bytes(0, words);
        mailboxBytes = mailboxBytes(words);
    }

    static long bytes(int readers, int words) {
        return BitUtil.align((1 + 2L * words) * Long.BYTES, LINE_BYTES) + readers * mailboxBytes(words);
    }

    /** The head with its buffer bit and the body's labels, wherever they are kept, and each reader's two bits. */
    static int controlBits(int readers, int headBits, int bodyLabelBits) {
        return headBits + 1 + 2 * bodyLabelBits + readers * (2 + headBits + 1 + bodyLabelBits);
    }

    /** A read that has no use for the body. It writes nothing. */
    long readHead() {
        region.reached(PhysicalOperation.PHYSICAL_READ);
        return region.getVolatile(offset) >>> 1;
    }

    /** Copies the body to the start of {@code body}, and returns the head that goes with it. */
    long read(int reader, long[] body) {
        region.reached(PhysicalOperation.PHYSICAL_READ);
        long mailbox = mailbox(reader);
        long request = region.getVolatile(mailbox + ANSWER) ^ 1;
        if (region.getVolatile(mailbox + REQUEST) != request) {
            region.setVolatile(mailbox + REQUEST, request);
        }
        long word = region.getVolatile(offset);
        region.readPlain(buffer(word), body, 0, words);
        // The copy must be over before the answer is read again.
        VarHandle.acquireFence();
        if (region.getVolatile(mailbox + ANSWER) != request) {
            return word >>> 1;
        }
        region.reached(MultiWriterBranch.TOOK_COPY);
        region.readPlain(mailbox + COPIED_BODY, body, 0, words);
        return region.getPlain(mailbox + COPIED_HEAD) >>> 1;
    }

    /** A write that leaves the body as it is. */
    void writeHead(long head) {
        region.reached(PhysicalOperation.PHYSICAL_WRITE);
        region.setVolatile(offset, (head << 1) | (region.getVolatile(offset) & 1));
    }

    void write(long head, long[] body, int start) {
        region.reached(PhysicalOperation.PHYSICAL_WRITE);
        long word = region.getVolatile(offset);
        for (int reader = 0; reader < readers; reader++) {
            serve(mailbox(reader), word);
        }
        // A reader that sees any of the new body must also see its answer.
        VarHandle.releaseFence();
        region.writePlain(buffer(~word), body, start, words);
        region.setVolatile(offset, (head << 1) | (~word & 1));
    }

    /** For the writer: the head that it wrote last. It stands in for a private variable that outlives a death. */
    long ownHead() {
        return region.getVolatile(offset) >>> 1;
    }

    /** For the writer: the first {@code count} words of the body that it wrote last. */
    void ownBody(long[] body, int count) {
        region.readPlain(buffer(region.getVolatile(offset)), body, 0, count);
    }

    private void serve(long mailbox, long word) {
        long request = region.getVolatile(mailbox + REQUEST);
        if (request != region.getVolatile(mailbox + ANSWER)) {
            region.setPlain(mailbox + COPIED_HEAD, word);
            region.copyPlain(buffer(word), mailbox + COPIED_BODY, words);
            region.setVolatile(mailbox + ANSWER, request);
        }
    }

    private long buffer(long word) {
        return offset + (1 + (word & 1) * words) * Long.BYTES;
    }

    private long mailbox(int reader) {
        return mailboxes + reader * mailboxBytes;
    }

    private static long mailboxBytes(int words) {
        return BitUtil.align(COPIED_BODY + (long) words * Long.BYTES, LINE_BYTES);
    }
}

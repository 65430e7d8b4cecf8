package io.manyword.benchmarks.feed;

import java.nio.file.Path;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.queue.ChronicleQueue;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.rollcycles.SparseRollCycles;
import net.openhft.chronicle.wire.DocumentContext;

/** Raw bytes, written and read in place, with a sparse index and few new mappings. */
final class ChronicleChannel extends Channel {
    private static final long BLOCK_BYTES = 256L << 20;

    private final ChronicleQueue queue;
    private final ExcerptAppender appender;
    private final ExcerptTailer tailer;

    ChronicleChannel(Path directory) {
        queue = ChronicleQueue.singleBuilder(directory)
                .rollCycle(SparseRollCycles.LARGE_HOURLY_XSPARSE)
                .blockSize(BLOCK_BYTES)
                .build();
        appender = queue.createAppender();
        tailer = queue.createTailer().toEnd();
    }

    @Override
    public void publish(long number) {
        try (DocumentContext document = appender.writingDocument()) {
            document.wire()
                    .bytes()
                    .writeLong(number)
                    .writeLong(number + 1)
                    .writeLong(number + 2)
                    .writeLong(number + 3);
        }
    }

    @Override
    public boolean poll() {
        try (DocumentContext document = tailer.readingDocument()) {
            if (!document.isPresent()) {
                return false;
            }
            Bytes<?> bytes = document.wire().bytes();
            receive(bytes.readLong(), bytes.readLong(), bytes.readLong(), bytes.readLong());
            return true;
        }
    }

    @Override
    public void close() {
        queue.close();
    }
}

package io.manyword.storage.replica;

import io.manyword.engine.keyed.Key;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** One entry of a group's log. A leader writes them, and each counts only if the {@link Ledger} accepts it. */
public sealed interface Entry {
    /** The leader's term. */
    long term();

    /**
     * A leader's store becomes the primary.
     *
     * @param reign a random number for one unbroken run of a store as the source of commits, which may span terms
     * @param lineage of that store's journal
     * @param start where in that journal the batches go on
     * @param basis the checksum of all that the store has followed
     * @param blankSalt the store's salt if it has never had an object, and otherwise zero
     */
    record Begin(long term, long reign, long lineage, long start, long basis, long blankSalt) implements Entry {}

    /**
     * The records of a stretch of the primary's journal, as {@link PackedWords}. Each lead word has the filler before its record, in words, in
     * place of the checksum. A record too large for one batch gets several of its own, all but the last with {@code to}
     * equal to {@code from}.
     *
     * @param offset the bytes of such a record that earlier batches held
     * @param checksum of the whole log, with this batch
     */
    record Batch(long term, long from, long offset, long to, long checksum, ByteBuffer records) implements Entry {
        /** The checksum that must follow {@code before}. */
        public static long checksumAfter(long before, long to, ByteBuffer records) {
            CRC32C crc = new CRC32C();
            crc.update(records.duplicate());
            return Key.mix(Key.mix(before + to) + crc.getValue());
        }
    }

    /** A majority has what the group's first primary held when it began. Until then no commit is confirmed. */
    record Seeded(long term) implements Entry {}

    /** Asks each replica to audit its rows as they are here. */
    record Check(long term) implements Entry {}

    /** The digest that the primary's rows had at its audit at that position. */
    record Digest(long term, long position, Audit.Sums sums) implements Entry {}
}

package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARDS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;

import java.util.Arrays;
import org.agrona.collections.LongArrayList;

/**
 * Copies a keyed table without its free entries, and with no more buckets than its keys need. It undoes the last splits,
 * so it hashes no key. It writes each array nearly in order, which a file that is being made needs.
 */
public final class IndexPacker {
    private final Renumbering numbers;
    private final HashIndex index;
    private final long[][] shards = new long[SHARDS][SHARD_WORDS];
    private final LongArrayList pairs = new LongArrayList();
    private final long[] bucket = new long[BUCKET_WORDS];

    public IndexPacker(Renumbering numbers) {
        this.numbers = numbers;
        index = numbers.index;
    }

    public void run() {
        long mostEntries = 0;
        long mostSplits = 0;
        for (int shard = 0; shard < SHARDS; shard++) {
            long[] old = numbers.shards[shard];
            long keys = old[IndexFormat.KEYS];
            shards[shard][IndexFormat.KEYS] = keys;
            shards[shard][IndexFormat.ENTRIES_USED] = keys;
            shards[shard][IndexFormat.SPLITS] = Math.min(old[IndexFormat.SPLITS], keys / index.keysPerBucket);
            mostEntries = Math.max(mostEntries, keys == 0 ? 0 : old[IndexFormat.ENTRIES_USED]);
            mostSplits = Math.max(mostSplits, shards[shard][IndexFormat.SPLITS]);
        }
        copyEntries(mostEntries * SHARDS);
        for (long number = 0; number <= mostSplits; number++) {
            for (int shard = 0; shard < SHARDS; shard++) {
                if (number <= shards[shard][IndexFormat.SPLITS]) {
                    mergeInto(shard, number);
                }
            }
        }
        for (int shard = 0; shard < SHARDS; shard++) {
            numbers.copy.write(index.address(IndexFormat.SHARD_ARRAY, shard), shards[shard], SHARD_WORDS);
        }
    }

    private void copyEntries(long extent) {
        long[] entry = new long[index.entryWords];
        for (long old = 0; old < extent; old++) {
            long renumbered = numbers.newIndex(old);
            if (renumbered != HashIndex.NONE) {
                int shard = (int) (old % SHARDS);
                numbers.read(index.entries, shard, old / SHARDS, entry);
                numbers.require(IndexFormat.isLive(entry[IndexFormat.STATE]), shard);
                numbers.copy.write(index.address(IndexFormat.ENTRY_ARRAY, renumbered), entry, entry.length);
            }
        }
    }

    /** The bucket takes back every old one that was split from it. */
    private void mergeInto(int shard, long number) {
        int depth = IndexFormat.depthOf(number, shards[shard][IndexFormat.SPLITS]);
        pairs.clear();
        for (long old = number; old <= numbers.shards[shard][IndexFormat.SPLITS]; old += 1L << depth) {
            numbers.forEachPair(shard, old, pairs::addLong);
        }
        long address = index.address(IndexFormat.BUCKET_ARRAY, IndexFormat.index(shard, number));
        for (int first = 0; first == 0 || first < pairs.size(); first += PAIRS) {
            long link = first + PAIRS < pairs.size() ? ++shards[shard][IndexFormat.OVERFLOWS_USED] : 0;
            Arrays.fill(bucket, 0);
            bucket[0] = IndexFormat.lead(link, first == 0 ? depth : 0);
            for (int i = first; i < Math.min(first + PAIRS, pairs.size()); i++) {
                put(shard, pairs.getLong(i));
            }
            numbers.copy.write(address, bucket, BUCKET_WORDS);
            address = index.address(IndexFormat.OVERFLOW_ARRAY, IndexFormat.index(shard, link - 1));
        }
    }

    private void put(int shard, long oldPair) {
        int hash = (int) (oldPair >>> Integer.SIZE);
        long renumbered = numbers.newIndex(IndexFormat.index(shard, IndexFormat.entryNumber(oldPair)));
        bucket[IndexFormat.freePair(bucket, 0, hash)] = IndexFormat.pair(hash, renumbered / SHARDS);
    }
}

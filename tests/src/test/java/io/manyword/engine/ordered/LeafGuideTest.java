package io.manyword.engine.ordered;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.lang.reflect.Field;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LeafGuideTest {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final int KEYS = 60;

    /** The sketches of that tree lie within so many words. */
    private static final int WORDS = 100;

    private final Bound bound = new Bound();

    /** Threads that race may leave any word of a sketch in any other's place. */
    @Test
    void doubtFindsTheLeafWhateverTheSketchesHold() throws ReflectiveOperationException {
        SimulatedStore file = new SimulatedStore(Simulation.scripted(0), new Limits(2, 2, 2));
        Tree tree = deepTreeIn(file);
        long[] leaves = new long[KEYS];
        for (int key = 0; key < KEYS; key++) {
            leaves[key] = tree.guess(after(key), 0);
        }
        Field sketches = LeafGuide.class.getDeclaredField("sketches");
        sketches.setAccessible(true);
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 150; round++) {
            LeafGuide guide = new LeafGuide(tree, file.region());
            for (int key = 0; key < KEYS; key++) {
                assertThat(guide.leafOf(after(key), false)).isEqualTo(leaves[key]);
            }
            long[] words = (long[]) sketches.get(guide);
            words[round % 2 == 0 ? 0 : random.nextInt(WORDS)] = words[random.nextInt(WORDS)];
            for (int more = round % 5; more > 0; more--) {
                words[random.nextInt(WORDS)] = random.nextBoolean() ? random.nextLong() : words[random.nextInt(WORDS)];
            }
            for (int key = 0; key < KEYS; key++) {
                if (guide.leafOf(after(key), false) != leaves[key]) {
                    assertThat(guide.leafOf(after(key), true)).isEqualTo(leaves[key]);
                }
            }
        }
    }

    private Bound after(long key) {
        return bound.placeAt(new long[] {key}, 0, 1, true);
    }

    private static Tree deepTreeIn(SimulatedStore file) {
        Store store = file.open();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        OrderedInternals.tinyIndex(table, "key", "key", false);
        try (Client client = store.connect()) {
            for (long key = 0; key < KEYS; key++) {
                table.put(client, key, LAYOUT.newRow());
            }
        }
        StoreContents contents = file.contents();
        Catalog.Entry entry = contents.partsOf("table").get(0);
        Tree tree = new Tree(contents.region, contents.heap, entry.id(), entry.offset(), new NodeFormat(1, 4));
        assertThat(tree.isDeep()).isTrue();
        return tree;
    }
}

package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedStore;
import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.Limits;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.file.Geometry;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Openers that create objects under a few names, with definitions that sometimes clash, in a region that must grow. */
public final class CatalogScenario implements Scenario {
    private static final Limits LIMITS = new Limits(1, 1, 1);
    private static final List<String> NAMES = List.of("a", "b", "a name that needs a draft of two cache lines");

    private record Create(Definition definition) implements Operation<Map<String, Definition>> {
        @Override
        public Outcome<Map<String, Definition>> applyTo(Map<String, Definition> state) {
            Map<String, Definition> after = new HashMap<>(state);
            after.putIfAbsent(definition.name(), definition);
            return new Outcome<>(after, after.get(definition.name()));
        }
    }

    private record Find(String object) implements Operation<Map<String, Definition>> {
        @Override
        public Outcome<Map<String, Definition>> applyTo(Map<String, Definition> state) {
            return new Outcome<>(state, state.get(object));
        }
    }

    @Override
    public String name() {
        return "catalog";
    }

    @Override
    public String description() {
        return "Racing and dying creators of named objects, while the region grows";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Catalog.Branch.JOINED_DRAFT, Catalog.Branch.LOST_PUBLICATION, Heap.Branch.FINISHED_FOREIGN_ALLOCATION);
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        simulation.boundSteps(400L * simulation.clients());
        simulation.spawnAll(run::work);
        simulation.run();
        run.check();
    }

    private static final class Run {
        private final Simulation simulation;
        private final Region region;
        private final Heap heap;
        private final long heapStart;
        private final History<Map<String, Definition>> history = new History<>(Map.of());
        private final Set<Definition> tried = new HashSet<>();
        private final Set<Catalog.Entry> found = new HashSet<>();

        Run(Simulation simulation) {
            this.simulation = simulation;
            region = new SimulatedStore(simulation, LIMITS).region();
            heap = Geometry.heap(region, LIMITS);
            heapStart = heap.top();
        }

        void work(Actor actor) {
            Catalog catalog = new Catalog(region, heap);
            for (int i = 0; i < 2; i++) {
                String size = Integer.toString(64 << actor.random().nextInt(2));
                Definition definition =
                        new Definition("test", NAMES.get(actor.random().nextInt(NAMES.size())), "", size);
                tried.add(definition);
                history.perform(
                        simulation,
                        new Create(definition),
                        () -> use(catalog.findOrCreate(definition, bytes(definition))));
                find(NAMES.get(actor.random().nextInt(NAMES.size())));
            }
        }

        void check() {
            NAMES.forEach(this::find);
            if (simulation.clients() <= 6) {
                history.checkLinearizable();
            }
            long end = heapStart;
            for (Catalog.Entry entry : found.stream()
                    .sorted(Comparator.comparingLong(Catalog.Entry::offset))
                    .toList()) {
                assertThat(entry.offset()).as("the start of %s", entry).isGreaterThanOrEqualTo(end);
                assertThat(entry.bytes()).isEqualTo(bytes(entry.definition()));
                end = entry.offset() + entry.bytes();
            }
            assertThat(found).extracting(entry -> entry.definition().name()).doesNotHaveDuplicates();
            // However many creators died, each definition costs at most its draft, one too small, and its data.
            long allowed = tried.stream()
                    .mapToLong(one -> 2 * Heap.footprint(128) + Heap.footprint(bytes(one)))
                    .sum();
            assertThat(heap.top() - heapStart).isLessThanOrEqualTo(allowed);
        }

        private void find(String name) {
            Region readOnly = simulation.region(0, Kind.WRITE, Kind.CAS);
            history.perform(simulation, new Find(name), () -> {
                Catalog.Entry entry = new Catalog(readOnly, Geometry.heap(readOnly, LIMITS)).find(name);
                return entry == null ? null : use(entry);
            });
        }

        /** The block's last word must exist, and hold only what users of this very object put there. */
        private Definition use(Catalog.Entry entry) {
            found.add(entry);
            long last = entry.offset() + entry.bytes() - Long.BYTES;
            assertThat(region.getVolatile(last)).isIn(0L, entry.offset());
            region.setVolatile(last, entry.offset());
            return entry.definition();
        }

        private static long bytes(Definition definition) {
            return Long.parseLong(definition.size());
        }
    }
}

/** The concurrent algorithms. Internal to Manyword. */
@SuppressWarnings({"module", "requires-automatic"}) // Its readers are compiled later; Agrona has no descriptor.
module io.manyword.engine {
    requires transitive io.manyword.memory;
    requires org.agrona;
    requires static transitive org.jspecify;

    exports io.manyword.engine.dcas to
            io.manyword;
    exports io.manyword.engine.heap to
            io.manyword,
            io.manyword.storage;
    exports io.manyword.engine.keyed to
            io.manyword,
            io.manyword.storage;
    exports io.manyword.engine.llsc to
            io.manyword;
    exports io.manyword.engine.multiwriter to
            io.manyword;
    exports io.manyword.engine.owned to
            io.manyword;
    exports io.manyword.engine.ordered to
            io.manyword;
    exports io.manyword.engine.queue to
            io.manyword;
    exports io.manyword.engine.values to
            io.manyword,
            io.manyword.storage;
    exports io.manyword.engine.rmr to
            io.manyword;
    exports io.manyword.engine.views to
            io.manyword,
            io.manyword.storage;
    exports io.manyword.engine.rows to
            io.manyword,
            io.manyword.storage;
}

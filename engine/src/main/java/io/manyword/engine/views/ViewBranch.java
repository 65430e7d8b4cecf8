package io.manyword.engine.views;

/** The rare branches of views. */
public enum ViewBranch {
    PASSED_HELD_CHUNK,
    RESUMED_CHUNK,
    FILLED_CHUNK,
    READ_SAVED,
    CHOSE_EARLIER_RECORD,
    GAVE_UP,
    ADOPTED,
    ENDED_ABANDONED
}

/** Named objects, and what a kind of object has to say about itself. */
@NullMarked
package io.manyword.storage.catalog;

import org.jspecify.annotations.NullMarked;

package model

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// index finds the nodes or elements of one kind in one scope by ID.
type index struct {
	ranges [][2]int // of the positions that it covers
	lowest int64
	dense  []int32 // position + 1
	sparse map[int64]int32
	// repeats lists all positions of each ID that has several.
	repeats map[int64][]int32
	sorted  []int64
}

// maxSpread is how many slots per ID a dense index may take.
const maxSpread = 16

func (x *index) fill(ids []int64) {
	count, highest := 0, int64(0)
	x.lowest = math.MaxInt64
	for _, r := range x.ranges {
		for _, id := range ids[r[0]:r[1]] {
			if id > 0 {
				count, x.lowest, highest = count+1, min(x.lowest, id), max(highest, id)
			}
		}
	}
	if count > 0 && highest-x.lowest < int64(count)*maxSpread {
		x.dense = make([]int32, highest-x.lowest+1)
	} else {
		x.sparse = make(map[int64]int32, count)
	}
	for _, r := range x.ranges {
		for i := r[0]; i < r[1]; i++ {
			if ids[i] > 0 {
				x.add(ids[i], int32(i))
			}
		}
	}
}

func (x *index) add(id int64, position int32) {
	if before := x.find(id); before >= 0 {
		if x.repeats == nil {
			x.repeats = map[int64][]int32{}
		}
		if x.repeats[id] == nil {
			x.repeats[id] = []int32{int32(before)}
		}
		x.repeats[id] = append(x.repeats[id], position)
	}
	if x.dense != nil {
		x.dense[id-x.lowest] = position + 1
	} else {
		x.sparse[id] = position + 1
	}
}

// find returns the position of the last definition of an ID, or -1.
func (x *index) find(id int64) int {
	switch {
	case x == nil:
		return -1
	case uint64(id-x.lowest) < uint64(len(x.dense)):
		return int(x.dense[id-x.lowest]) - 1
	}
	return int(x.sparse[id]) - 1
}

// ids returns the IDs in rising order.
func (x *index) ids() []int64 {
	if x == nil {
		return nil
	}
	if x.sorted == nil {
		for i, position := range x.dense {
			if position != 0 {
				x.sorted = append(x.sorted, x.lowest+int64(i))
			}
		}
		for id := range x.sparse {
			x.sorted = append(x.sorted, id)
		}
		slices.Sort(x.sorted)
	}
	return x.sorted
}

func (s *Scope) cover(kind string, from, to int) {
	if s.indexes == nil {
		s.indexes = map[string]*index{}
	}
	if s.indexes[kind] == nil {
		s.indexes[kind] = &index{}
	}
	s.indexes[kind].ranges = append(s.indexes[kind].ranges, [2]int{from, to})
}

// Parallel calls work with each number below n, on all cores.
func Parallel(n int, work func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			for i := next.Add(1); i <= int64(n); i = next.Add(1) {
				work(int(i - 1))
			}
		})
	}
	group.Wait()
}

// chunkRows is fixed, so that sums do not depend on the number of cores.
const chunkRows = 1 << 16

// inChunks returns the results of work on consecutive ranges of n rows.
func inChunks[T any](n int, work func(from, to int) T) []T {
	results := make([]T, (n+chunkRows-1)/chunkRows)
	Parallel(len(results), func(i int) { results[i] = work(i*chunkRows, min(n, (i+1)*chunkRows)) })
	return results
}

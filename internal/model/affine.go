package model

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// affine maps p to x·p.X + y·p.Y + z·p.Z + origin.
type affine struct{ x, y, z, origin r3.Vec }

var identity = affine{x: r3.Vec{X: 1}, y: r3.Vec{Y: 1}, z: r3.Vec{Z: 1}}

func nowhere() r3.Vec { return r3.Vec{X: math.NaN(), Y: math.NaN(), Z: math.NaN()} }

func unknownMap() affine { return affine{nowhere(), nowhere(), nowhere(), nowhere()} }

func finite(v float64) bool { return v-v == 0 }

func located(p r3.Vec) bool { return finite(p.X) && finite(p.Y) && finite(p.Z) }

func (a affine) known() bool {
	return located(a.x) && located(a.y) && located(a.z) && located(a.origin)
}

func (a affine) turn(p r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(p.X, a.x), r3.Scale(p.Y, a.y)), r3.Scale(p.Z, a.z))
}

func (a affine) apply(p r3.Vec) r3.Vec { return r3.Add(a.turn(p), a.origin) }

// then returns the map that does a and then b.
func (a affine) then(b affine) affine {
	return affine{b.turn(a.x), b.turn(a.y), b.turn(a.z), b.apply(a.origin)}
}

func (a affine) mirrors() bool { return r3.Dot(a.x, r3.Cross(a.y, a.z)) < 0 }

func translation(by r3.Vec) affine { return affine{identity.x, identity.y, identity.z, by} }

func scaling(x, y, z float64) affine {
	return affine{x: r3.Vec{X: x}, y: r3.Vec{Y: y}, z: r3.Vec{Z: z}}
}

// about returns the map that does the linear one f and keeps a point in place.
func about(point r3.Vec, f func(r3.Vec) r3.Vec) affine {
	a := affine{x: f(identity.x), y: f(identity.y), z: f(identity.z)}
	a.origin = r3.Sub(point, a.turn(point))
	return a
}

// sincos takes degrees, and is exact at quarter turns so that whole coordinates stay whole.
func sincos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(math.Mod(degrees, 360) * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}

// rotation turns by the right-hand rule about the axis through a point.
func rotation(point, axis r3.Vec, degrees float64) affine {
	if degrees == 0 {
		return identity
	}
	sin, cos := sincos(degrees)
	n := unit(axis)
	return about(point, func(p r3.Vec) r3.Vec {
		along := r3.Scale(r3.Dot(n, p), n)
		return r3.Add(along, r3.Add(r3.Scale(cos, r3.Sub(p, along)), r3.Scale(sin, r3.Cross(n, p))))
	})
}

func reflection(point, normal r3.Vec) affine {
	n := unit(normal)
	return about(point, func(p r3.Vec) r3.Vec { return r3.Sub(p, r3.Scale(2*r3.Dot(n, p), n)) })
}

// unit divides, where r3.Unit multiplies by a rounded inverse. A zero vector gives NaN.
func unit(v r3.Vec) r3.Vec {
	length := r3.Norm(v)
	return r3.Vec{X: v.X / length, Y: v.Y / length, Z: v.Z / length}
}

// frame maps from the axes with that origin, a point on x and one in the xy plane.
func frame(origin, onX, inPlane r3.Vec) affine {
	x := unit(r3.Sub(onX, origin))
	z := unit(r3.Cross(x, r3.Sub(inPlane, origin)))
	return affine{x, r3.Cross(z, x), z, origin}
}

// undoFrame returns the inverse of a map that neither scales nor shears.
func (a affine) undoFrame() affine {
	back := affine{
		x: r3.Vec{X: a.x.X, Y: a.y.X, Z: a.z.X},
		y: r3.Vec{X: a.x.Y, Y: a.y.Y, Z: a.z.Y},
		z: r3.Vec{X: a.x.Z, Y: a.y.Z, Z: a.z.Z},
	}
	back.origin = r3.Scale(-1, back.turn(a.origin))
	return back
}

func (r Row) vector(x, y, z string) r3.Vec { return r3.Vec{X: r.Real(x), Y: r.Real(y), Z: r.Real(z)} }

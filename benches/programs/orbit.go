// This program computes a planet's orbit in floating point, with square roots by Newton's method.
package main

func root(square float64, guess float64) float64 {
	for i := 0; i < 3; i += 1 {
		guess = (guess + square/guess) * 0.5
	}
	return guess
}

func main() {
	steps, _ := inputi()
	x, y, vx, vy, radius := 1.0, 0.0, 0.0, 1.1, 1.0
	for step := 0; step < steps; step += 1 {
		radius = root(x*x+y*y, radius)
		pull := 0.001 / (radius * radius * radius)
		vx, vy = vx-x*pull, vy-y*pull
		x, y = x+vx*0.001, y+vy*0.001
	}
	print(float2int(x*1e6), " ", float2int(y*1e6), "\n")
}

// The texts that a new problem starts with. Those for a drawn or dropped domain take it as JSON.

export const BLANK = `version: 1

# In m. The sides are named left, right, bottom and top.
domain:
  rectangle: [0, 0, 0.2, 0.1]

# Conductivity in W/(m K).
diffusion: 45

# Sides without a condition are insulated.
boundary:
  - { on: left, dirichlet: 100 }
  - { on: [top, right], robin: { coefficient: 25, ambient: 20 } }

# For a problem in time, add endTime, capacity and initial.
method: { degree: auto }
control:
  maxError: "1%"
`;

export const drawingStarter = (domain: string): string => `version: 1

domain: ${domain}

# A heater that circles the point (0.5, 0.5).
source: "100 * exp(-200*((x - 0.5 - 0.2*cos(2*pi*t))^2 + (y - 0.5 - 0.2*sin(2*pi*t))^2))"
diffusion: 0.1

boundary:
  - { on: all, dirichlet: 0 }

# Leave endTime out for a steady problem.
endTime: 1

method: { degree: auto }
control:
  maxError: "10%"
`;

export const meshStarter = (domain: string): string => `version: 1

domain: ${domain}

diffusion: 1
source: 1

# The names of the mesh's boundaries and regions are listed below.
boundary:
  - { on: all, dirichlet: 0 }

# Add an endTime for a problem in time.
method: { degree: auto }
control:
  maxError: "2%"
`;
